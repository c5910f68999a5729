# The readers, filters and mappers in a program that links VTK, and nothing of ParaView's own.
set(modules SquallCommon SquallIO SquallFilters SquallRendering VTK::RenderingOpenGL2)
set(with_display "${CMAKE_CURRENT_SOURCE_DIR}/../paraview/with_display")
add_executable(test_mappers test_mappers.cxx)
target_link_libraries(test_mappers PRIVATE ${modules} squall_for_modules PkgConfig::cmocka)
vtk_module_autoinit(TARGETS test_mappers MODULES VTK::RenderingOpenGL2)
squall_add_test(vtk.mappers "${with_display}" $<TARGET_FILE:test_mappers>)

if(NOT SQUALL_PLUGIN)
  squall_add_test(vtk.examples
    "${with_display}" "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/test_examples.py")
endif()
