# libsquall_cuda.so, which the library loads on first use. It needs only the driver to run.
if(SQUALL_SANITIZE)
  return() # those tests use the stand-in of testing/cuda
endif()
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  set(CMAKE_CUDA_ARCHITECTURES OFF) # nvcc knows its own, however new it is
  set(architectures -arch=all-major)
endif()
enable_language(CUDA)

add_library(squall_cuda MODULE runtime.c cast.cu columns.cu)
set_target_properties(squall_cuda PROPERTIES
  CUDA_RUNTIME_LIBRARY Static CUDA_STANDARD 17 CUDA_VISIBILITY_PRESET hidden)
target_include_directories(squall_cuda PRIVATE ../core/include)
target_include_directories(squall_cuda SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(squall_cuda PRIVATE SQ_ON_DEVICE SQUALL_VERSION="${PROJECT_VERSION}")
target_link_libraries(squall_cuda PRIVATE squall_private)
target_compile_options(squall_cuda PRIVATE
  $<$<COMPILE_LANGUAGE:CUDA>:${architectures} ${SQUALL_NVCC_FLAGS} --threads=0>)
# A picture needs no division or root to the last bit.
set_source_files_properties(cast.cu PROPERTIES COMPILE_OPTIONS "--prec-div=false;--prec-sqrt=false")
set_source_files_properties(columns.cu PROPERTIES COMPILE_OPTIONS --fmad=false)
target_link_options(squall_cuda PRIVATE -Wl,--exclude-libs,ALL -Wl,-z,defs)
