# The parts of a finished figure, which squall plot and the plugin share. Cairo draws their lines, and
# their text through FreeType. They are no part of libsquall, which therefore needs neither.
pkg_check_modules(FigureLibraries REQUIRED IMPORTED_TARGET GLOBAL cairo)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(squall_figure STATIC ${sources})
target_link_libraries(squall_figure PRIVATE squall_library squall_private PkgConfig::FigureLibraries m)
