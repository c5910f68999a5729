# The order matters, since a display's representations follow the properties of its cutaway.
set(xml NEXRADReader SquallRepresentation SquallCutaway SquallSplats)
set(later SquallVolume SquallHybrid SquallPlan SquallStore SquallScene SquallMap SquallMesocyclones
  SquallCells SquallProduct SquallCrossSection SquallReadout SquallExport SquallWinds)
list(TRANSFORM xml REPLACE ".+" "${PROJECT_SOURCE_DIR}/xml/\\0.xml")
list(TRANSFORM later REPLACE ".+" "${PROJECT_SOURCE_DIR}/xml/\\0.xml")
foreach(kind Geometry StructuredGrid UniformGrid UnstructuredGrid)
  foreach(part SquallCutaway SquallSplats)
    configure_file(../xml/${part}Panel.xml.in ${part}${kind}.xml @ONLY)
    list(APPEND xml "${CMAKE_CURRENT_BINARY_DIR}/${part}${kind}.xml")
  endforeach()
endforeach()
list(APPEND xml ${later})

# File > Open offers these readers only where ParaView has none of its own for the same files.
if(NOT TARGET VTK::IOGDAL)
  set(geojson_hint [[<ReaderFactory extensions="geojson" file_description="GeoJSON Outlines"/>]])
  set(terrain_hint [[<ReaderFactory extensions="tif tiff" file_description="GeoTIFF Terrain"/>]])
endif()
configure_file(../xml/SquallGeodata.xml.in SquallGeodata.xml @ONLY)
list(APPEND xml "${CMAKE_CURRENT_BINARY_DIR}/SquallGeodata.xml")

# Only Views needs ParaView. The other modules need VTK alone.
set(module_files Common IO Filters Rendering Views)
list(TRANSFORM module_files REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/\\0/vtk.module")

paraview_add_plugin(Squall
  VERSION "${PROJECT_VERSION}"
  MODULES SquallIO SquallFilters SquallRendering SquallViews
  MODULE_FILES ${module_files}
  SERVER_MANAGER_XML ${xml}
  INITIALIZERS vtkSquallPresets::Install vtkSquallGuiLoader::Load
  EXTRA_INCLUDES vtkSquallGuiLoader.h vtkSquallPresets.h
  XML_DOCUMENTATION OFF)

# ParaView unloads plugins as it exits, while OpenMP's threads and ours may still be running.
target_link_options(Squall PRIVATE -Wl,-z,nodelete)

# Squall.so is only a gate, which lets the plugin in if the ParaView is the right one. ParaView would
# also load the plugin itself from a folder, if its name ended in .so.
set_target_properties(Squall PROPERTIES SUFFIX .plugin)
add_library(squall_gate MODULE gate.c)
target_compile_definitions(squall_gate PRIVATE _GNU_SOURCE
  "PARAVIEW_LIBRARY=\"$<TARGET_SONAME_FILE_NAME:ParaView::RemotingCore>\""
  "PARAVIEW_VERSION=\"${ParaView_VERSION_MAJOR}.${ParaView_VERSION_MINOR}\"")
target_link_libraries(squall_gate PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(squall_gate PROPERTIES PREFIX "" OUTPUT_NAME Squall
  LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/paraview/Squall")
add_dependencies(squall_gate Squall)
install(TARGETS squall_gate DESTINATION lib/paraview/Squall)

# The Qt part is a module of its own, which the plugin loads only in the GUI. So pvpython and pvserver
# need no Qt. It must use ParaView's own Qt, and 5.11, which has only Qt 5, does not name it.
set(qt Qt5)
if(PARAVIEW_QT_MAJOR_VERSION)
  set(qt Qt${PARAVIEW_QT_MAJOR_VERSION})
endif()
if(TARGET ParaView::pqCore)
  find_package(${qt} QUIET COMPONENTS Widgets)
endif()
if(TARGET ParaView::pqCore AND TARGET ${qt}::Widgets)
  file(GLOB gui_sources CONFIGURE_DEPENDS Gui/*.cxx)
  add_library(squall_gui MODULE ${gui_sources})
  # The target pqCore itself would ask for the headers of every reader that ParaView has.
  target_link_libraries(squall_gui PRIVATE "$<TARGET_FILE:ParaView::pqCore>" ParaView::RemotingViews
    ${qt}::Widgets squall_figure squall_library squall_private ${CMAKE_DL_LIBS})
  set_target_properties(squall_gui PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
  install(TARGETS squall_gui DESTINATION lib)
else()
  message(STATUS "ParaView's Qt libraries or their headers are missing, so there will be no toolbar, and Apply will add no scene")
endif()
