pkg_check_modules(CommandLibraries REQUIRED IMPORTED_TARGET jansson libpng)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(squall ${sources})
target_compile_definitions(squall PRIVATE _GNU_SOURCE)
target_link_libraries(squall PRIVATE squall_library PkgConfig::CommandLibraries m)
