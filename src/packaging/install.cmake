# What 'cmake --install' and CPack deliver. An installed tree can be moved as a whole.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(packaging "${CMAKE_CURRENT_LIST_DIR}")

# All that must be built before an install. Unlike 'all', it never includes the tests.
add_custom_target(installable)
add_dependencies(installable llsweep_library)

install(TARGETS llsweep_library EXPORT llsweep INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/llsweep.h TYPE INCLUDE)
install(FILES LICENSE README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/llsweep)
write_basic_package_version_file(llsweep-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT llsweep NAMESPACE llsweep:: FILE llsweep-config.cmake DESTINATION ${package_folder})
install(FILES "${PROJECT_BINARY_DIR}/llsweep-config-version.cmake" DESTINATION ${package_folder})

file(RELATIVE_PATH pc_to_include
     "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file("${packaging}/llsweep.pc.in" llsweep.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/llsweep.pc" DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

include("${packaging}/modulefile.cmake")

if(LLSWEEP_PROGRAM)
  add_dependencies(installable llsweep)
  install(TARGETS llsweep)
  install(PROGRAMS jobs/sweep.sbatch jobs/array.sbatch jobs/stress.sbatch
          DESTINATION ${CMAKE_INSTALL_DATADIR}/llsweep/jobs)
  install(FILES "${packaging}/completion.bash" RENAME llsweep
          DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endif()

# The manual is made from --help, which takes a program that runs here.
if(LLSWEEP_PROGRAM AND NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT llsweep.1 VERBATIM
                     COMMAND bash "${packaging}/manual.sh" $<TARGET_FILE:llsweep> llsweep.1
                     DEPENDS llsweep "${packaging}/manual.sh")
  add_custom_target(manual ALL DEPENDS llsweep.1)
  add_dependencies(installable manual)
  install(FILES "${PROJECT_BINARY_DIR}/llsweep.1" DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The llsweep authors")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_PACKAGE_FILE_NAME llsweep-${PROJECT_VERSION})
string(REGEX REPLACE "[][+*?.()^$|]" "\\\\\\0" top "${PROJECT_SOURCE_DIR}")
set(CPACK_SOURCE_IGNORE_FILES
    "^${top}/(\\.git/|\\.git$|\\.cache|build|sweeps|slurm-|[^/]*\\.csv|compile_commands)"
    "/_CPack_Packages/")
include(CPack)
