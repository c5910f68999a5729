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
