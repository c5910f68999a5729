# A toolchain file for Debian's musl-gcc. testing/matrix/musl_libraries fills the prefix.
set(CMAKE_C_COMPILER musl-gcc)
get_filename_component(CMAKE_FIND_ROOT_PATH "${CMAKE_CURRENT_LIST_DIR}/../build/matrix/musl/prefix" ABSOLUTE)
set(CMAKE_PREFIX_PATH /)
foreach(kind LIBRARY INCLUDE PACKAGE)
  set(CMAKE_FIND_ROOT_PATH_MODE_${kind} ONLY)
endforeach()
set(ENV{PKG_CONFIG_LIBDIR} "${CMAKE_FIND_ROOT_PATH}/lib/pkgconfig")
