# squall-hdf, which reads ODIM_H5 and CfRadial for the library. It is run by no user, so it lies in lib/.
# Debian has several builds of libhdf5, of which libnetcdf uses the serial one. conda's has no .pc file.
pkg_search_module(Hdf5 QUIET hdf5-serial hdf5)
find_path(SQUALL_HDF5_INCLUDE hdf5.h HINTS ${Hdf5_INCLUDE_DIRS} REQUIRED)
find_library(SQUALL_HDF5 NAMES hdf5_serial hdf5 NAMES_PER_DIR HINTS ${Hdf5_LIBRARY_DIRS} REQUIRED)
pkg_check_modules(HdfLibraries REQUIRED IMPORTED_TARGET netcdf libdeflate)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(squall_hdf ${sources})
target_link_libraries(squall_hdf PRIVATE
  squall_library squall_private "${SQUALL_HDF5}" PkgConfig::HdfLibraries m)
target_include_directories(squall_hdf SYSTEM PRIVATE "${SQUALL_HDF5_INCLUDE}")
target_link_options(squall_hdf PRIVATE LINKER:--as-needed)
set_target_properties(squall_hdf PROPERTIES
  OUTPUT_NAME squall-hdf RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
