# The readers, filters and mappers in a program that links VTK, and nothing of ParaView's own.
set(modules SquallIO SquallFilters SquallRendering VTK::RenderingOpenGL2)
add_executable(test_mappers test_mappers.cxx)
target_link_libraries(test_mappers PRIVATE ${modules} test_support PkgConfig::cmocka)
vtk_module_autoinit(TARGETS test_mappers MODULES VTK::RenderingOpenGL2)
squall_add_test(vtk.mappers
  "${CMAKE_CURRENT_SOURCE_DIR}/../paraview/with_display" $<TARGET_FILE:test_mappers>)
