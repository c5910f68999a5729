paraview_add_plugin(Squall
  VERSION "${PROJECT_VERSION}"
  MODULES SquallViews
  MODULE_FILES "${CMAKE_CURRENT_SOURCE_DIR}/Views/vtk.module"
  SERVER_MANAGER_XML
    "${PROJECT_SOURCE_DIR}/xml/NEXRADReader.xml"
    "${PROJECT_SOURCE_DIR}/xml/SquallVolume.xml"
  INITIALIZERS vtkSquallPresets::Install
  EXTRA_INCLUDES vtkSquallPresets.h
  XML_DOCUMENTATION OFF)

# ParaView unloads plugins as it exits, while OpenMP's threads and ours may still be running.
target_link_options(Squall PRIVATE -Wl,-z,nodelete)
