file(GLOB stage_sources CONFIGURE_DEPENDS
  base/*.c import/*.c repair/*.c scene/*.c lines/*.c faces/*.c rounds/*.c parts/*.c assembly/*.c steps/*.c bake/*.c texture/*.c compile/*.c trace/*.c export/*.c style/*.c
  manual/*.c marks/*.c)
foreach(pair "EGL;export/egl_context.c" "CAIRO;export/cairo_page.c" "CAIRO;export/pdf_document.c"
             "CAIRO;export/shaping.c" "ZIP;import/package.c" "ZIP;import/3mf.c")
  list(POP_FRONT pair name file)
  if(NOT BURIN_WITH_${name})
    list(REMOVE_ITEM stage_sources ${CMAKE_CURRENT_SOURCE_DIR}/${file})
    set_property(SOURCE left_out.c APPEND PROPERTY COMPILE_DEFINITIONS WITHOUT_${name})
  endif()
endforeach()

add_library(burin_stages STATIC ${stage_sources} left_out.c)
target_include_directories(burin_stages SYSTEM
  PRIVATE ${STB_INCLUDE_DIR} ${JANSSON_INCLUDE_DIR} ${cairo_INCLUDE_DIRS} ${egl_INCLUDE_DIRS} ${zip_INCLUDE_DIRS})
target_link_libraries(burin_stages
  PUBLIC burin_internal PkgConfig::tool_libraries ${STB_LIBRARY} PRIVATE burin_writer ${JANSSON_LIBRARY})
file(GLOB presets CONFIGURE_DEPENDS style/presets/*.ini)
burin_embed(burin_stages presets.h ${presets})
burin_embed(burin_stages manual_style.h ${CMAKE_CURRENT_SOURCE_DIR}/manual/web/manual.css)
burin_embed(burin_stages patterns.h ${CMAKE_CURRENT_SOURCE_DIR}/texture/patterns.txt)

file(GLOB command_sources CONFIGURE_DEPENDS command/*.c)
add_executable(burin ${command_sources})
add_executable(burin::burin ALIAS burin)
target_link_libraries(burin PRIVATE burin_stages)

if(BURIN_WITH_WEB)
  add_subdirectory(manual/web)
endif()

if(BURIN_WITH_ASSIMP)
  add_executable(burin-import-assimp helpers/import_assimp.c helpers/assimp_scene.c helpers/assimp_fbx.c)
  target_include_directories(burin-import-assimp SYSTEM PRIVATE ${STB_INCLUDE_DIR})
  target_link_libraries(burin-import-assimp PRIVATE burin_stages assimp)
  add_dependencies(burin burin-import-assimp)
  if(BURIN_WITH_DRACO)
    target_sources(burin-import-assimp PRIVATE helpers/assimp_draco.cpp)
    set_target_properties(burin-import-assimp PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF)
    target_compile_definitions(burin-import-assimp PRIVATE WITH_DRACO)
    target_link_libraries(burin-import-assimp PRIVATE PkgConfig::draco)
  endif()
endif()

if(BURIN_WITH_STEP)
  add_subdirectory(helpers/step)
endif()
