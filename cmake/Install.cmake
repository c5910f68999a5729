# cmake --install, and cpack for a package. Nothing in the tree names its prefix, so it can be moved.
include(CMakePackageConfigHelpers)

set(manual "${PROJECT_BINARY_DIR}/squall.1")
add_custom_command(OUTPUT "${manual}" DEPENDS squall cmake/Manual.cmake COMMAND "${CMAKE_COMMAND}"
  "-DSQUALL=$<TARGET_FILE:squall>" "-DOUT=${manual}" -P "${PROJECT_SOURCE_DIR}/cmake/Manual.cmake")
# The page is made by running the command, which a cross-compiled one cannot be.
if(NOT CMAKE_CROSSCOMPILING)
  add_custom_target(manual ALL DEPENDS "${manual}")
  install(FILES "${manual}" DESTINATION share/man/man1)
endif()
configure_file(cmake/squall.pc.in squall.pc @ONLY)
write_basic_package_version_file(SquallConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS squall DESTINATION bin)
install(TARGETS squall_shared EXPORT Squall DESTINATION lib)
foreach(module squall_hdf squall_cuda squall_opencl)
  if(TARGET ${module})
    install(TARGETS ${module} DESTINATION lib)
  endif()
endforeach()
install(DIRECTORY core/include/ reader/include/ dataset/include/ simulate/include/
  DESTINATION include)
install(EXPORT Squall NAMESPACE Squall:: FILE SquallConfig.cmake DESTINATION lib/cmake/Squall)
install(FILES "${PROJECT_BINARY_DIR}/SquallConfigVersion.cmake" DESTINATION lib/cmake/Squall)
install(FILES "${PROJECT_BINARY_DIR}/squall.pc" DESTINATION lib/pkgconfig)
install(DIRECTORY docs DESTINATION share/doc/squall PATTERN __pycache__ EXCLUDE)
install(FILES README.md CHANGELOG.md LICENSE DESTINATION share/doc/squall)
if(SQUALL_MAP)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/squall")
  file(CREATE_LINK "${SQUALL_MAP}" "${PROJECT_BINARY_DIR}/share/squall/map" SYMBOLIC)
  install(DIRECTORY "${SQUALL_MAP}/" DESTINATION share/squall/map FILES_MATCHING
    REGEX "/ne_[0-9]+m_(admin_[01]|coastline|land|populated_places)[a-z_]*\\.(shp|shx|dbf)$")
endif()

# A .deb is of use only with Debian's own libraries.
set(CPACK_GENERATOR TGZ)
if(EXISTS /etc/debian_version AND BZIP2_INCLUDE_DIR STREQUAL "/usr/include"
   AND (NOT SQUALL_PLUGIN OR ParaView_DIR MATCHES "^/usr/lib"))
  set(CPACK_GENERATOR DEB)
endif()
set(CPACK_INCLUDE_TOPLEVEL_DIRECTORY OFF)
set(CPACK_PACKAGE_NAME squall)
set(CPACK_PACKAGE_CONTACT "The Squall project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "fonts-dejavu-core, libmagics++-data, python3-paraview")
if(SQUALL_PLUGIN)
  # ParaView's rules install the archives of the modules, which are inside the plugin already.
  install(CODE [[
    file(GLOB archives "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib/paraview/Squall/*.a")
    foreach(archive IN LISTS archives)
      file(REMOVE "${archive}")
    endforeach()]])
  # The one folder in which ParaView looks by itself, and that no other package owns.
  install(CODE [[
    if(CMAKE_INSTALL_PREFIX MATCHES "/usr$" OR EXISTS "${CMAKE_INSTALL_PREFIX}/bin/pvpython")
      set(folder "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/bin/plugins")
      file(MAKE_DIRECTORY "${folder}")
      file(CREATE_LINK ../../lib/paraview/Squall/Squall.so "${folder}/Squall.so" SYMBOLIC)
    endif()]])
  math(EXPR next "${ParaView_VERSION_MINOR} + 1")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "paraview (>= ${ParaView_VERSION_MAJOR}.${ParaView_VERSION_MINOR}), \
paraview (<< ${ParaView_VERSION_MAJOR}.${next}~)")
endif()
include(CPack)
