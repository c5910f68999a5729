pkg_check_modules(CommandLibraries REQUIRED IMPORTED_TARGET expat jansson libcurl libpng)

find_package(Iconv REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(squall ${sources})
target_link_libraries(squall PRIVATE
  squall_export squall_figure squall_library squall_private PkgConfig::CommandLibraries
  Iconv::Iconv m)

if(SQUALL_MPI)
  find_package(MPI QUIET COMPONENTS C)
endif()
if(SQUALL_MPI AND MPI_C_FOUND)
  target_compile_definitions(squall PRIVATE SQUALL_WITH_MPI)
  target_link_libraries(squall PRIVATE MPI::MPI_C)
else()
  message(STATUS "No MPI: squall build runs on one machine only")
endif()
