# The suites again on CUDA: through the stand-in, and with the label "gpu" on a real card.
if(NOT CUDAToolkit_FOUND)
  squall_add_test(cuda.all "${CMAKE_COMMAND}" -E echo "SKIPPED: there is no CUDA toolkit")
  set_property(TEST cuda.all PROPERTY SKIP_REGULAR_EXPRESSION SKIPPED)
  return()
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
set(kernels "${PROJECT_SOURCE_DIR}/cuda/cast.cu" "${PROJECT_SOURCE_DIR}/cuda/columns.cu")
add_library(stand_in MODULE card.c streams.c textures.c ../../cuda/runtime.c ${kernels})
set_source_files_properties(${kernels} PROPERTIES LANGUAGE C
  COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/on_host.h;-ffp-contract=off")
set_target_properties(stand_in PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_include_directories(stand_in PRIVATE ../../core/include)
target_include_directories(stand_in SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(stand_in PRIVATE SQ_ON_DEVICE SQUALL_VERSION="${PROJECT_VERSION}")
target_compile_options(stand_in PRIVATE -O3 -fno-math-errno -fno-trapping-math)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(stand_in PRIVATE -march=x86-64-v2) # for rounding
endif()
target_link_libraries(stand_in PRIVATE squall_private OpenMP::OpenMP_C m)

function(squall_add_stand_in_test name)
  squall_add_test(cuda.${name} ${ARGN})
  set_property(TEST cuda.${name} APPEND PROPERTY ENVIRONMENT
    SQUALL_TEST_BACKEND=cuda "SQUALL_CUDA_MODULE=$<TARGET_FILE:stand_in>")
endfunction()

function(squall_add_cuda_test name)
  string(REPLACE @WHERE@ cuda.${name} command "${ARGN}")
  squall_add_stand_in_test(${name} ${command})
  if(NOT SQUALL_SANITIZE)
    string(REPLACE @WHERE@ gpu.${name} command "${ARGN}")
    squall_add_test(gpu.${name} "${CMAKE_CURRENT_SOURCE_DIR}/with_gpu" ${command})
    set_property(TEST gpu.${name} APPEND PROPERTY ENVIRONMENT SQUALL_TEST_BACKEND=cuda)
    set_tests_properties(gpu.${name} PROPERTIES LABELS gpu SKIP_RETURN_CODE 77)
  endif()
endfunction()

foreach(program agreement faults)
  add_executable(test_${program} test_${program}.c)
  target_include_directories(test_${program} SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  target_link_libraries(test_${program} PRIVATE test_support PkgConfig::cmocka ${CMAKE_DL_LIBS})
endforeach()
squall_add_stand_in_test(faults test_faults)
foreach(program agreement integrals light streaming views)
  squall_add_cuda_test(${program} $<TARGET_FILE:test_${program}>)
endforeach()
if(SQUALL_SANITIZE)
  return()
endif()

foreach(suite mosaic backends)
  squall_add_cuda_test(${suite} ${pytest} "--basetemp=${scratch}/@WHERE@"
    "${CMAKE_CURRENT_SOURCE_DIR}/../command/test_${suite}.py")
endforeach()
# Twelve radars take the stand-in minutes. That it grids real ones as the CPU does is in the other suite.
set_property(TEST cuda.mosaic APPEND PROPERTY ENVIRONMENT "PYTEST_ADDOPTS=-k 'not real_radars'")

if(SQUALL_PLUGIN)
  squall_add_cuda_test(paraview ${pvpython} "${CMAKE_CURRENT_SOURCE_DIR}/../paraview/test_backend.py")
endif()

squall_add_test(cuda.resources ${pytest} "--basetemp=${scratch}/cuda.resources"
  "${CMAKE_CURRENT_SOURCE_DIR}/test_resources.py")
string(JOIN " " flags ${SQUALL_NVCC_FLAGS} ${SQUALL_CAST_FLAGS})
set_property(TEST cuda.resources APPEND PROPERTY ENVIRONMENT
  "SQUALL_NVCC='${CMAKE_CUDA_COMPILER}' ${flags} -O3 -DSQ_ON_DEVICE '-I${PROJECT_SOURCE_DIR}/core' '-I${PROJECT_SOURCE_DIR}/core/include'"
  "SQUALL_REAL_MODULE=$<TARGET_FILE:squall_cuda>")
