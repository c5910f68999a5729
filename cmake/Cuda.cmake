# Looks for the CUDA toolkit. Without one, all else builds as usual.
if(SQUALL_CUDA)
  find_package(CUDAToolkit 11.8 QUIET)
endif()
if(NOT SQUALL_CUDA OR NOT CUDAToolkit_FOUND)
  set(CUDAToolkit_FOUND FALSE)
  message(STATUS "Building without CUDA")
  return()
endif()
if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER "${CUDAToolkit_NVCC_EXECUTABLE}")
endif()

# 1675 is about the shared headers' pragmas for GCC.
set(SQUALL_NVCC_FLAGS --diag-suppress=1675
  -Xcompiler=-Wall,-Wextra,-Wno-unknown-pragmas)
if(SQUALL_WERROR)
  list(APPEND SQUALL_NVCC_FLAGS --Werror=all-warnings -Xcompiler=-Werror)
endif()
add_subdirectory(cuda)
