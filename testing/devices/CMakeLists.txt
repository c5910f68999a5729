# The renderer's and the mosaic's suites again, on a device.
function(squall_add_device_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE test_support PkgConfig::cmocka ${CMAKE_DL_LIBS})
endfunction()
squall_add_device_program(test_agreement test_agreement.c)

# Adds the test FAMILY.NAME, with the variables of the caller's list `environment`.
function(squall_add_device_test family name)
  squall_add_test(${family}.${name} ${ARGN})
  set_property(TEST ${family}.${name} APPEND PROPERTY ENVIRONMENT ${environment})
endfunction()

# Adds the C suites, and the suites of the command that follow the family.
function(squall_add_device_suites family)
  set(testing "${PROJECT_SOURCE_DIR}/testing")
  squall_add_device_test(${family} agreement $<TARGET_FILE:test_agreement>)
  if(SQUALL_SANITIZE AND NOT only_in)
    set(only_in CONFIGURATIONS long) # The sanitizers check these programs on the CPU anyway.
  endif()
  foreach(program integrals light streaming views)
    squall_add_device_test(${family} ${program} $<TARGET_FILE:test_${program}>)
  endforeach()
  if(SQUALL_SANITIZE)
    return()
  endif()
  # Twelve radars take minutes without a GPU. That real ones grid as on the CPU is in the other suite.
  foreach(suite IN LISTS ARGN)
    squall_add_device_test(${family} ${suite} ${pytest} -k "not real_radars"
      "--basetemp=${scratch}/${family}.${suite}" "${testing}/command/test_${suite}.py")
  endforeach()
  if(SQUALL_PLUGIN)
    squall_add_device_test(${family} paraview ${pvpython} "${testing}/paraview/test_backend.py")
  endif()
endfunction()

function(squall_skip_family family why)
  squall_add_test(${family}.all "${CMAKE_COMMAND}" -E echo "SKIPPED: ${why}")
  set_property(TEST ${family}.all PROPERTY SKIP_REGULAR_EXPRESSION SKIPPED)
endfunction()

# These run only with `ctest -C gpu`. ./run gpu does that, and names the device in the environment.
set(only_in CONFIGURATIONS gpu)
set(environment SQUALL_LONG_TESTS=1)
squall_add_device_suites(gpu mosaic backends)
