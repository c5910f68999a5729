# Squall.so, against the ParaView that will load it.
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)

# ParaView embeds the system's Python, whatever comes first on PATH.
find_program(Python3_EXECUTABLE python3 PATHS /usr/bin NO_DEFAULT_PATH)
find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(ParaView REQUIRED COMPONENTS RemotingViews)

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
