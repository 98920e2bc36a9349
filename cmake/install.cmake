# `cmake --install`: the command, and the library for find_package(arbopt).
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/arbopt)

install(TARGETS arbopt_cli)
install(TARGETS arbopt EXPORT arbopt-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/arbopt TYPE INCLUDE)
install(EXPORT arbopt-targets NAMESPACE arbopt:: DESTINATION ${package_folder})

write_basic_package_version_file(arbopt-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/arbopt-config.cmake ${PROJECT_BINARY_DIR}/arbopt-config-version.cmake
  DESTINATION ${package_folder})
