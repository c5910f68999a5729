# The OpenCL module on two drivers that need no GPU: PoCL, and the simulator Oclgrind.
find_file(SQUALL_POCL pocl.icd HINTS "$ENV{CONDA_PREFIX}/etc/OpenCL/vendors" PATHS /etc/OpenCL/vendors)
if(NOT TARGET squall_opencl OR NOT SQUALL_POCL)
  squall_skip_family(opencl "there is no OpenCL, or no PoCL")
  return()
endif()

# The loader is to find PoCL alone. Both builds share what it has compiled, which takes it a minute.
file(COPY "${SQUALL_POCL}" DESTINATION vendors FOLLOW_SYMLINK_CHAIN)
set(environment SQUALL_TEST_BACKEND=opencl "OCL_ICD_VENDORS=${CMAKE_CURRENT_BINARY_DIR}/vendors"
  "POCL_CACHE_DIR=${PROJECT_SOURCE_DIR}/build/pocl" ASAN_OPTIONS=detect_leaks=0)

# Such a program has functions of its own that stand before the driver's.
function(add_interposing_program name)
  squall_add_device_program(${name} ${ARGN})
  target_compile_definitions(${name} PRIVATE CL_TARGET_OPENCL_VERSION=120)
  target_link_options(${name} PRIVATE LINKER:--no-as-needed)
  target_link_libraries(${name} PRIVATE OpenCL::OpenCL)
  set_property(TARGET ${name} PROPERTY ENABLE_EXPORTS ON)
endfunction()

add_interposing_program(test_driver_faults test_driver_faults.c)
squall_add_device_test(opencl faults test_driver_faults)
set_property(TEST opencl.faults APPEND PROPERTY ENVIRONMENT
  CUDA_VISIBLE_DEVICES= "SQUALL_OPENCL_MODULE=$<TARGET_FILE:squall_opencl>")
if(SQUALL_SANITIZE)
  return()
endif()

squall_add_device_suites(opencl mosaic backends)
squall_add_device_test(opencl command ${pytest} "--basetemp=${scratch}/opencl.command"
  "${CMAKE_CURRENT_SOURCE_DIR}/test_command.py")
set_property(TEST opencl.command APPEND PROPERTY ENVIRONMENT
  "PYTHONPATH=${PROJECT_SOURCE_DIR}/testing:${PROJECT_SOURCE_DIR}/testing/command")

add_interposing_program(test_small_scenes test_small_scenes.c oclgrind_faults.c)
find_program(SQUALL_OCLGRIND oclgrind)
if(NOT SQUALL_OCLGRIND)
  squall_skip_family(oclgrind "there is no Oclgrind")
  return()
endif()
set(environment SQUALL_TEST_BACKEND=opencl)
squall_add_device_test(oclgrind scenes "${SQUALL_OCLGRIND}" --check-api --data-races --uninitialized
  $<TARGET_FILE:test_small_scenes>)
# Oclgrind reports to the standard error, and leaves the exit status alone.
set_property(TEST oclgrind.scenes PROPERTY FAIL_REGULAR_EXPRESSION
  "Kernel: run;Oclgrind;OCLGRIND")
