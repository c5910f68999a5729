# Squall.so, against the ParaView that will load it.
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)

# ParaView embeds the Python of its own prefix, whatever comes first on PATH.
string(REGEX REPLACE "/lib(64)?/.*" "" prefix "${ParaView_DIR}")
find_program(Python3_EXECUTABLE python3 PATHS ${prefix} ${CMAKE_PREFIX_PATH} ENV CMAKE_PREFIX_PATH
  /usr PATH_SUFFIXES bin NO_DEFAULT_PATH)
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)

# Debian 13 renames ParaView's Python modules, and its CMake package then refuses to load. It skips
# targets that exist already, and the plugin uses none of these.
file(GLOB lists /usr/lib/*/cmake/paraview-*/*Python*-targets.cmake
  /usr/lib/*/cmake/paraview-*/vtk/VTKPython-targets.cmake)
if(lists AND NOT EXISTS /usr/lib/python3/dist-packages/vtkmodules/vtkCommonCore.so
   AND Python3_EXECUTABLE STREQUAL "/usr/bin/python3")
  foreach(path IN LISTS lists)
    file(STRINGS "${path}" lines REGEX "^add_library\\(")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^add_library\\(([^ ]+) .*" "\\1" target "${line}")
      add_library(${target} INTERFACE IMPORTED)
    endforeach()
  endforeach()
endif()
find_package(ParaView REQUIRED COMPONENTS RemotingViews)

# ParaView 5.13 and 6.0 name these without looking for them. Its own libraries link them, and ours need not.
foreach(target hdf5::hdf5 hdf5::hdf5_hl NetCDF::NetCDF CLI11::CLI11 protobuf::libprotobuf)
  if(NOT TARGET ${target})
    add_library(${target} INTERFACE IMPORTED)
  endif()
endforeach()

# The plugin is one file, with the modules and the C code inside it.
set(module_kind FORCE_STATIC)
add_library(squall_for_modules INTERFACE)
target_link_libraries(squall_for_modules INTERFACE
  squall_export squall_geodata squall_figure squall_library squall_private)

include(GNUInstallDirs)
set(BUILD_SHARED_LIBS ON)
# Reading ParaView's headers is most of the time that a class takes, so a module is compiled as one file.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# GCC takes the files that such a one includes for headers, in which a private type would be a mistake.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
paraview_plugin_scan(
  PLUGIN_FILES "${PROJECT_SOURCE_DIR}/plugin/paraview.plugin"
  PROVIDES_PLUGINS plugins
  ENABLE_BY_DEFAULT ON)
paraview_plugin_build(
  PLUGINS ${plugins}
  LIBRARY_DESTINATION lib
  LIBRARY_SUBDIRECTORY paraview
  RUNTIME_DESTINATION bin
  INSTALL_HEADERS OFF)
unset(CMAKE_UNITY_BUILD)
