# What `cmake --install` lays out, and the Debian package that `cpack` makes of it.

include(CMakePackageConfigHelpers)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/mbqp)

install(TARGETS mbqp mbqp-verify)
install(TARGETS ${public_libraries} EXPORT mbqp)
if(NOT MBQP_WINDFARM)
  set(absent_headers PATTERN windfarm.h EXCLUDE)
endif()
install(DIRECTORY include/mbqp TYPE INCLUDE ${absent_headers})
install(FILES docs/mbqp.1 docs/mbqp-verify.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY examples TYPE DOC)

# find_package(mbqp) gives mbqp::mbqp and mbqp::static.
install(EXPORT mbqp NAMESPACE mbqp:: DESTINATION ${package_directory} FILE mbqp-targets.cmake)
write_basic_package_version_file(mbqp-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/mbqp-config.cmake ${PROJECT_BINARY_DIR}/mbqp-config-version.cmake
  DESTINATION ${package_directory})

# mbqp.pc finds the prefix from its own place, so that the tree may be installed anywhere.
set(pc_directory ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig)
file(RELATIVE_PATH pc_to_include ${pc_directory} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
foreach(library IN LISTS program_blas_libraries system_libraries)
  string(REGEX REPLACE "^(.*/lib)?([a-z0-9_]+)(\\.a|\\.so)?$" "-l\\2" flag ${library})
  string(APPEND pc_private_libraries " ${flag}")
endforeach()
if(MBQP_STATIC)
  set(pc_libraries ${pc_private_libraries})
endif()
configure_file(cmake/mbqp.pc.in mbqp.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/mbqp.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The mbqp authors")
set(CPACK_PACKAGE_DESCRIPTION "The programs mbqp and mbqp-verify, and the C library with its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON) # which also has dpkg run ldconfig
include(CPack)
