# The plugin's readers of GeoJSON and of terrain. They are no part of libsquall, which therefore needs
# none of their libraries.
pkg_check_modules(GeodataLibraries REQUIRED IMPORTED_TARGET GLOBAL jansson libtiff-4>=4.5)

add_library(squall_geodata STATIC outlines.c terrain.c)
target_link_libraries(squall_geodata PRIVATE squall_library squall_private PkgConfig::GeodataLibraries m)
