# cmake --install, and cpack for a .deb. Nothing in the tree names its prefix, so it can be moved.
include(CMakePackageConfigHelpers)

set(manual "${PROJECT_BINARY_DIR}/squall.1")
add_custom_command(OUTPUT "${manual}" DEPENDS squall cmake/Manual.cmake COMMAND "${CMAKE_COMMAND}"
  "-DSQUALL=$<TARGET_FILE:squall>" "-DOUT=${manual}" -P "${PROJECT_SOURCE_DIR}/cmake/Manual.cmake")
add_custom_target(manual ALL DEPENDS "${manual}")
configure_file(cmake/squall.pc.in squall.pc @ONLY)
write_basic_package_version_file(SquallConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS squall DESTINATION bin)
install(TARGETS squall_shared EXPORT Squall DESTINATION lib)
if(TARGET squall_cuda)
  install(TARGETS squall_cuda DESTINATION lib)
endif()
install(DIRECTORY core/include/ reader/include/ dataset/include/ simulate/include/
  DESTINATION include)
install(EXPORT Squall NAMESPACE Squall:: FILE SquallConfig.cmake DESTINATION lib/cmake/Squall)
install(FILES "${PROJECT_BINARY_DIR}/SquallConfigVersion.cmake" DESTINATION lib/cmake/Squall)
install(FILES "${PROJECT_BINARY_DIR}/squall.pc" DESTINATION lib/pkgconfig)
install(FILES "${manual}" DESTINATION share/man/man1)
install(DIRECTORY docs DESTINATION share/doc/squall PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE DESTINATION share/doc/squall)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME squall)
set(CPACK_PACKAGE_CONTACT "The Squall project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core, libmagics++-data, python3-paraview")
if(SQUALL_PLUGIN)
  # The one folder in which Debian's ParaView looks by itself, and that no other package owns.
  install(CODE [[
    if(CMAKE_INSTALL_PREFIX MATCHES "/usr$")
      set(folder "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/bin/plugins")
      file(MAKE_DIRECTORY "${folder}")
      file(CREATE_LINK ../../lib/paraview/Squall/Squall.so "${folder}/Squall.so" SYMBOLIC)
    endif()]])
  math(EXPR next "${ParaView_VERSION_MINOR} + 1")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "paraview (>= ${ParaView_VERSION_MAJOR}.${ParaView_VERSION_MINOR}), \
paraview (<< ${ParaView_VERSION_MAJOR}.${next}~)")
endif()
include(CPack)
