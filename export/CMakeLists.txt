# The writers of NetCDF and GeoTIFF, which squall export and the plugin share. They are no part of
# libsquall, which therefore needs none of their libraries.
pkg_check_modules(ExportLibraries REQUIRED IMPORTED_TARGET GLOBAL netcdf libtiff-4>=4.5)
find_path(GEOTIFF_INCLUDE_DIR geotiffio.h PATH_SUFFIXES geotiff libgeotiff REQUIRED)
find_library(GEOTIFF_LIBRARY geotiff REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(squall_export STATIC ${sources})
target_include_directories(squall_export SYSTEM PRIVATE "${GEOTIFF_INCLUDE_DIR}")
target_link_libraries(squall_export PRIVATE
  squall_library squall_private PkgConfig::ExportLibraries "${GEOTIFF_LIBRARY}" m)
