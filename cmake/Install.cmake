include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/efflux)
set(data_dir ${CMAKE_INSTALL_DATADIR}/efflux)

set_target_properties(efflux PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS efflux)
install(TARGETS efflux_library EXPORT efflux)
install(PROGRAMS ${PROJECT_BINARY_DIR}/efflux-plot TYPE BIN)
install(PROGRAMS ${PROJECT_BINARY_DIR}/efflux-mesh TYPE BIN)
install(DIRECTORY prm DESTINATION ${data_dir})
install(DIRECTORY apps/extension DESTINATION ${data_dir})
install(DIRECTORY doc TYPE DOC)
install(FILES README.md CONTRIBUTING.md TYPE DOC)

# Only the headers that begin with this mark are installed; the rest may change in any release.
file(GLOB_RECURSE headers RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS include/*.h)
foreach(header IN LISTS headers)
  file(STRINGS include/${header} first_line LIMIT_COUNT 1)
  if(first_line STREQUAL "// Public API.")
    get_filename_component(folder ${header} DIRECTORY)
    install(FILES include/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/${folder})
  endif()
endforeach()

install(EXPORT efflux NAMESPACE efflux:: FILE effluxTargets.cmake DESTINATION ${package_dir})
configure_file(cmake/effluxConfig.cmake.in effluxConfig.cmake @ONLY)
write_basic_package_version_file(effluxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/DealII.cmake ${PROJECT_BINARY_DIR}/effluxConfig.cmake
  ${PROJECT_BINARY_DIR}/effluxConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Efflux developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "openmpi-bin, libopenblas0-serial | libopenblas0, python3-matplotlib, python3-meshio, python3-h5py, python3-netcdf4")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
  "g++, cmake, libdeal.ii-dev, libsuitesparse-dev, libgsl-dev, libhypre-dev, libmumps-dev, libmuparser-dev, libparpack2-dev, libarpack2-dev, libocct-data-exchange-dev, zlib1g-dev")
include(CPack)
