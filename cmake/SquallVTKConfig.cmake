# find_package(SquallVTK) gives the VTK modules SquallIO, SquallFilters and SquallRendering.
include(CMakeFindDependencyMacro)
find_dependency(VTK COMPONENTS CommonCore FiltersCore IOCore RenderingOpenGL2 RenderingVolume)
include("${CMAKE_CURRENT_LIST_DIR}/SquallVTK-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/SquallVTK-vtk-module-properties.cmake")
