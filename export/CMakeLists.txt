# The writers of NetCDF and GeoTIFF, which squall export and the plugin share. They are no part of
# libsquall, which therefore needs none of their libraries.
pkg_check_modules(ExportLibraries REQUIRED IMPORTED_TARGET GLOBAL netcdf libtiff-4>=4.5)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(squall_export STATIC ${sources})
target_link_libraries(squall_export PRIVATE squall_library squall_private PkgConfig::ExportLibraries m)
