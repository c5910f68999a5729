# libsquall_opencl.so, which the library loads on first use. It needs only OpenCL's loader to run.
file(GLOB headers CONFIGURE_DEPENDS prelude.h ../core/kernel/*.h ../core/include/squall/mosaic.h)
set(texts)
foreach(program cast columns)
  set(text "${CMAKE_CURRENT_BINARY_DIR}/${program}_text.c")
  add_custom_command(OUTPUT "${text}" DEPENDS ${program}.cl Embed.cmake ${headers}
    COMMAND "${CMAKE_COMMAND}" "-DSOURCE=${CMAKE_CURRENT_SOURCE_DIR}/${program}.cl"
      -DNAME=sq_${program}_text "-DOUT=${text}" -P "${CMAKE_CURRENT_SOURCE_DIR}/Embed.cmake")
  list(APPEND texts "${text}")
endforeach()

add_library(squall_opencl MODULE cards.c errors.c program_cache.c programs.c runtime.c ${texts})
target_compile_definitions(squall_opencl PRIVATE
  CL_TARGET_OPENCL_VERSION=120 SQUALL_VERSION="${PROJECT_VERSION}")
target_link_libraries(squall_opencl PRIVATE squall_private squall_library OpenCL::OpenCL)
target_link_options(squall_opencl PRIVATE LINKER:--exclude-libs,ALL)
