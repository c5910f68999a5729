# CUDA's runtime and kernels, on a stand-in for the card.
if(NOT CUDAToolkit_FOUND)
  squall_skip_family(cuda "there is no CUDA toolkit")
  return()
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
set(kernels "${PROJECT_SOURCE_DIR}/cuda/cast.cu" "${PROJECT_SOURCE_DIR}/cuda/columns.cu")
add_library(stand_in MODULE card.c streams.c textures.c ../../cuda/runtime.c ${kernels})
set_source_files_properties(${kernels} PROPERTIES LANGUAGE C
  COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/on_host.h;-ffp-contract=off")
if(SQUALL_SANITIZE)
  # The CPU's tests and Oclgrind check the same code, which is slow to compile with sanitizers.
  set_property(SOURCE "${PROJECT_SOURCE_DIR}/cuda/cast.cu" APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=all)
endif()
set_target_properties(stand_in PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
target_include_directories(stand_in PRIVATE ../../core/include)
target_include_directories(stand_in SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(stand_in PRIVATE SQ_ON_DEVICE SQUALL_VERSION="${PROJECT_VERSION}")
target_compile_options(stand_in PRIVATE -O3 -fno-math-errno -fno-trapping-math)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(stand_in PRIVATE -march=x86-64-v2) # for rounding
endif()
target_link_libraries(stand_in PRIVATE squall_private OpenMP::OpenMP_C m)

set(environment SQUALL_TEST_BACKEND=cuda "SQUALL_CUDA_MODULE=$<TARGET_FILE:stand_in>")
# The mosaic's suite would take minutes here. The others show that the bricks equal the CPU's.
squall_add_device_suites(cuda backends)
foreach(program faults work)
  squall_add_device_program(test_${program} test_${program}.c)
  target_include_directories(test_${program} SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  squall_add_device_test(cuda ${program} test_${program})
endforeach()
target_link_options(test_work PRIVATE LINKER:--wrap=sq_seconds)
if(SQUALL_SANITIZE)
  return()
endif()

squall_add_test(cuda.resources ${pytest} "--basetemp=${scratch}/cuda.resources"
  "${CMAKE_CURRENT_SOURCE_DIR}/test_resources.py")
set_property(TEST cuda.resources APPEND PROPERTY ENVIRONMENT "SQUALL_NVCC=${CMAKE_CUDA_COMPILER}"
  "SQUALL_REPORTS=${CMAKE_CURRENT_BINARY_DIR}" "SQUALL_REAL_MODULE=$<TARGET_FILE:squall_cuda>")
set_property(TARGET squall_cuda PROPERTY CUDA_COMPILER_LAUNCHER
  "${CMAKE_CURRENT_SOURCE_DIR}/keep_report" "${CMAKE_CURRENT_BINARY_DIR}")
