# What is installed, in two components: "tools" and "player".
include(CMakePackageConfigHelpers)
set(package_files ${CMAKE_CURRENT_LIST_DIR}/package)
set(staged ${PROJECT_BINARY_DIR}/package)
set(data ${CMAKE_INSTALL_DATADIR})
include(${package_files}/BurinIllustration.cmake)

# Installs what a program prints. This runs at install time, so a build never has to run what it made.
# Renaming keeps the file whole for an install that runs at the same time.
function(burin_install_printed program arguments name destination component)
  install(CODE "
    string(RANDOM suffix)
    execute_process(COMMAND [[$<TARGET_FILE:${program}>]] ${arguments}
      OUTPUT_FILE \"${staged}/\${suffix}\" COMMAND_ERROR_IS_FATAL ANY)
    file(RENAME \"${staged}/\${suffix}\" [[${staged}/${name}]])" COMPONENT ${component})
  install(FILES ${staged}/${name} DESTINATION ${destination} COMPONENT ${component})
endfunction()

function(burin_install_manual program arguments component)
  burin_install_printed(${program} "${arguments} COMMAND gzip -9n" ${program}.1.gz
    ${CMAKE_INSTALL_MANDIR}/man1 ${component})
  install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${data}/doc/${program} RENAME copyright COMPONENT ${component})
endfunction()

# burin finds its helpers beside itself, the web player in ../share/burin/web, and web-ifc in ../share/burin/ifc.
install(TARGETS burin burin_runtime EXPORT BurinTargets COMPONENT tools)
foreach(helper burin-import-assimp burin-import-step burin-import-ifc)
  if(TARGET ${helper})
    install(TARGETS ${helper} COMPONENT tools)
  endif()
endforeach()
if(BURIN_WITH_WEB)
  cmake_path(SET web_destination NORMALIZE ${CMAKE_INSTALL_BINDIR}/../share/burin/web)
  foreach(file burin-view.js burin-manual.js burin.wasm NOTICES.txt)
    install(FILES ${PROJECT_BINARY_DIR}/share/burin/web/${file} DESTINATION ${web_destination} COMPONENT tools)
  endforeach()
endif()
if(BURIN_WITH_IFC)
  cmake_path(SET ifc_destination NORMALIZE ${CMAKE_INSTALL_BINDIR}/../share/burin/ifc)
  foreach(file import-ifc.cjs web-ifc.cjs web-ifc-node.wasm NOTICES.txt)
    install(FILES ${PROJECT_BINARY_DIR}/share/burin/ifc/${file} DESTINATION ${ifc_destination} COMPONENT tools)
  endforeach()
endif()
burin_install_manual(burin "help --man" tools)
burin_install_printed(burin "help --completion" burin ${data}/bash-completion/completions tools)

install(DIRECTORY runtime/include/ format/include/ TYPE INCLUDE COMPONENT tools)
set(cmake_destination ${CMAKE_INSTALL_LIBDIR}/cmake/Burin)
install(EXPORT BurinTargets NAMESPACE burin:: DESTINATION ${cmake_destination} COMPONENT tools)
write_basic_package_version_file(${staged}/BurinConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${package_files}/BurinConfig.cmake ${package_files}/BurinIllustration.cmake
  ${staged}/BurinConfigVersion.cmake DESTINATION ${cmake_destination} COMPONENT tools)
file(RELATIVE_PATH include_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${package_files}/burin.pc.in ${staged}/burin.pc @ONLY)
install(FILES ${staged}/burin.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig COMPONENT tools)

# MkDocs finds plugins through a package's metadata. With it, python/ in the build folder serves as PYTHONPATH.
set(BURIN_INSTALL_PYTHONDIR lib/python3/dist-packages CACHE STRING "Where the Sphinx and MkDocs package is installed")
set(python_package ${PROJECT_SOURCE_DIR}/tools/python/burin_docs)
set(metadata ${PROJECT_BINARY_DIR}/python/burin_docs-${PROJECT_VERSION}.dist-info)
file(WRITE ${metadata}/METADATA "Metadata-Version: 2.1\nName: burin-docs\nVersion: ${PROJECT_VERSION}\n")
file(WRITE ${metadata}/entry_points.txt "[mkdocs.plugins]\nburin = burin_docs.mkdocs:BurinPlugin\n")
file(CREATE_LINK ${python_package} ${PROJECT_BINARY_DIR}/python/burin_docs SYMBOLIC)
install(DIRECTORY ${python_package} ${metadata} DESTINATION ${BURIN_INSTALL_PYTHONDIR} COMPONENT tools
  PATTERN __pycache__ EXCLUDE)

if(BURIN_WITH_PLAYER)
  install(TARGETS burin-play COMPONENT player)
  burin_install_manual(burin-play --man player)
  install(FILES ${package_files}/burin-play.desktop DESTINATION ${data}/applications COMPONENT player)
  install(FILES ${package_files}/burin-plate.xml DESTINATION ${data}/mime/packages COMPONENT player)
  install(FILES ${package_files}/burin-play.svg DESTINATION ${data}/icons/hicolor/scalable/apps COMPONENT player)
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/debian.cmake)
endif()
