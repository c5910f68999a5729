# In this order: a display's Squall Volume follows properties of its Squall Splats.
set(xml NEXRADReader SquallRepresentation SquallSplats)
set(later SquallVolume SquallHybrid SquallStore SquallMap SquallMesocyclones)
list(TRANSFORM xml REPLACE ".+" "${PROJECT_SOURCE_DIR}/xml/\\0.xml")
list(TRANSFORM later REPLACE ".+" "${PROJECT_SOURCE_DIR}/xml/\\0.xml")
foreach(kind Geometry StructuredGrid UniformGrid UnstructuredGrid)
  configure_file(../xml/SquallSplatsPanel.xml.in SquallSplats${kind}.xml @ONLY)
  list(APPEND xml "${CMAKE_CURRENT_BINARY_DIR}/SquallSplats${kind}.xml")
endforeach()
list(APPEND xml ${later})

paraview_add_plugin(Squall
  VERSION "${PROJECT_VERSION}"
  MODULES SquallViews
  MODULE_FILES "${CMAKE_CURRENT_SOURCE_DIR}/Views/vtk.module"
  SERVER_MANAGER_XML ${xml}
  INITIALIZERS vtkSquallPresets::Install
  EXTRA_INCLUDES vtkSquallPresets.h
  XML_DOCUMENTATION OFF)

# ParaView unloads plugins as it exits, while OpenMP's threads and ours may still be running.
target_link_options(Squall PRIVATE -Wl,-z,nodelete)
