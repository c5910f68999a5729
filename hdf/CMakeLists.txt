# squall-hdf, which reads ODIM_H5 and CfRadial for the library. It is run by no user, so it lies in lib/.
pkg_search_module(Hdf5 REQUIRED IMPORTED_TARGET hdf5-serial hdf5)
pkg_check_modules(HdfLibraries REQUIRED IMPORTED_TARGET netcdf libdeflate)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(squall_hdf ${sources})
target_link_libraries(squall_hdf PRIVATE
  squall_library squall_private PkgConfig::Hdf5 PkgConfig::HdfLibraries m)
target_link_options(squall_hdf PRIVATE LINKER:--as-needed)
set_target_properties(squall_hdf PROPERTIES
  OUTPUT_NAME squall-hdf RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
