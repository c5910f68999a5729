# The modules of plugin/ that need no ParaView, as shared libraries, with a CMake package and a Python
# package.
enable_language(CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(VTK 9.2 REQUIRED COMPONENTS CommonCore FiltersCore IOCore RenderingOpenGL2 RenderingVolume
  OPTIONAL_COMPONENTS WrappingPythonCore WrappingTools)

# The C code has state, such as the numbers of its trees, so a process must hold one copy of it.
# SquallCommon holds that, and exports it to the other modules.
set(parts squall_library squall_figure squall_geodata squall_export)
set_target_properties(${parts} PROPERTIES C_VISIBILITY_PRESET default)
target_compile_options(squall_library PRIVATE -fno-semantic-interposition)
add_library(squall_for_modules INTERFACE)
target_include_directories(squall_for_modules INTERFACE
  $<TARGET_PROPERTY:squall_library,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(squall_for_modules INTERFACE squall_private)

include(GNUInstallDirs)
set(BUILD_SHARED_LIBS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
set(CMAKE_INSTALL_RPATH "$ORIGIN")
set(module_files Common IO Filters Rendering)
list(TRANSFORM module_files REPLACE ".+" "${PROJECT_SOURCE_DIR}/plugin/\\0/vtk.module")
vtk_module_scan(MODULE_FILES ${module_files} PROVIDES_MODULES modules WANT_BY_DEFAULT ON
  ENABLE_TESTS OFF HIDE_MODULES_FROM_CACHE ON)
vtk_module_build(MODULES ${modules} PACKAGE SquallVTK INSTALL_EXPORT SquallVTK
  LIBRARY_DESTINATION lib ARCHIVE_DESTINATION lib HEADERS_DESTINATION include/squall-vtk
  CMAKE_DESTINATION lib/cmake/SquallVTK HIERARCHY_DESTINATION lib/squall-vtk)
foreach(part IN LISTS parts)
  target_sources(SquallCommon PRIVATE $<TARGET_OBJECTS:${part}>)
endforeach()
target_link_libraries(SquallCommon PRIVATE ${parts})
target_link_options(SquallCommon PRIVATE LINKER:-Bsymbolic-functions LINKER:-z,nodelete)
install(FILES cmake/SquallVTKConfig.cmake DESTINATION lib/cmake/SquallVTK)

if(NOT TARGET VTK::WrappingPythonCore)
  message(STATUS "This VTK has no Python, so there will be no Python package")
  return()
endif()
vtk_module_python_default_destination(site_packages)
set(CMAKE_INSTALL_RPATH "$ORIGIN/../../..")
vtk_module_wrap_python(MODULES ${modules} PYTHON_PACKAGE squall MODULE_DESTINATION "${site_packages}"
  LIBRARY_DESTINATION lib BUILD_STATIC OFF INSTALL_HEADERS OFF WRAPPED_MODULES wrapped)
list(TRANSFORM wrapped REPLACE ".+" "from .\\0 import *\n")
string(JOIN "" imports "import vtkmodules.vtkRenderingOpenGL2\n" ${wrapped})
set(initializer "${PROJECT_BINARY_DIR}/${site_packages}/squall/__init__.py")
file(GENERATE OUTPUT "${initializer}" CONTENT "${imports}")
install(FILES "${initializer}" DESTINATION "${site_packages}/squall")
