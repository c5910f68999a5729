# Squall.so, against the ParaView that will load it.
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)

# ParaView embeds the system's Python, whatever comes first on PATH.
find_program(Python3_EXECUTABLE python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)

# Debian 13 renames ParaView's Python modules, and its CMake package then refuses to load. It skips
# targets that exist already, and the plugin uses none of these.
file(GLOB lists /usr/lib/*/cmake/paraview-*/*Python*-targets.cmake
  /usr/lib/*/cmake/paraview-*/vtk/VTKPython-targets.cmake)
if(lists AND NOT EXISTS /usr/lib/python3/dist-packages/vtkmodules/vtkCommonCore.so
   AND (NOT ParaView_DIR OR ParaView_DIR MATCHES "^/usr/lib/"))
  foreach(path IN LISTS lists)
    file(STRINGS "${path}" lines REGEX "^add_library\\(")
    foreach(line IN LISTS lines)
      string(REGEX REPLACE "^add_library\\(([^ ]+) .*" "\\1" target "${line}")
      add_library(${target} INTERFACE IMPORTED)
    endforeach()
  endforeach()
endif()
find_package(ParaView REQUIRED COMPONENTS RemotingViews)

# ParaView 5.13 names these without looking for them. Its own libraries link them, and ours need not.
foreach(target hdf5::hdf5 hdf5::hdf5_hl NetCDF::NetCDF)
  if(NOT TARGET ${target})
    add_library(${target} INTERFACE IMPORTED)
  endif()
endforeach()

include(GNUInstallDirs)
set(BUILD_SHARED_LIBS ON)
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
