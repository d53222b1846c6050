# What `cmake --install` puts in place. Every path in it is relative, so the installed tree can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ecall)
get_property(components GLOBAL PROPERTY ECALL_COMPONENTS)
get_property(public_headers GLOBAL PROPERTY ECALL_PUBLIC_HEADERS)

# An export set for each library, so that find_package(ecall) needs only the dependencies of those that are asked for.
set(component_table "")
foreach(name IN LISTS components)
  install(TARGETS ecall_${name} EXPORT ecall-${name} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ecall-${name} NAMESPACE ecall:: FILE ecall-${name}-targets.cmake DESTINATION ${config_dir})

  get_property(links TARGET ecall_${name} PROPERTY LINK_LIBRARIES)
  string(REGEX MATCHALL "ecall::[a-z_]+" uses "${links}")
  list(TRANSFORM uses REPLACE "ecall::" "")
  get_property(modules TARGET ecall_${name} PROPERTY ECALL_MODULES)
  get_property(packages TARGET ecall_${name} PROPERTY ECALL_PACKAGES)
  foreach(kind uses modules packages)
    string(APPEND component_table "set(_ecall_${name}_${kind} \"${${kind}}\")\n")
  endforeach()
endforeach()

configure_file(${CMAKE_CURRENT_LIST_DIR}/ecall-config.cmake.in package/ecall-config.cmake @ONLY)
# A program that was written against a release works with every later one.
write_basic_package_version_file(package/ecall-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/ecall-config.cmake ${PROJECT_BINARY_DIR}/package/ecall-config-version.cmake
        DESTINATION ${config_dir})

configure_file(${CMAKE_CURRENT_LIST_DIR}/install-headers.cmake.in package/install-headers.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/package/install-headers.cmake)
install(FILES c/ecall.h TYPE INCLUDE)

file(RELATIVE_PATH pc_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM ECALL_CXX_RUNTIME PREPEND -l OUTPUT_VARIABLE pc_runtime)
list(JOIN pc_runtime " " pc_runtime)
configure_file(${CMAKE_CURRENT_LIST_DIR}/ecall.pc.in package/ecall.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/ecall.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(TARGET ecall)
  install(TARGETS ecall)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs samples TYPE DOC)
endif()

if(TARGET ecall_manual)
  install(FILES ${PROJECT_BINARY_DIR}/cli/ecall.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
  install(FILES ${PROJECT_BINARY_DIR}/cli/ecall.bash RENAME ecall
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()
