add_custom_command(OUTPUT ${generated}/glad/src/gl.c ${generated}/glad/include/glad/gl.h
  COMMAND ${GLAD_PROGRAM} --quiet --reproducible --api gl:core=3.3 --extensions= --out-path ${generated}/glad c VERBATIM)
file(GLOB gl_callers CONFIGURE_DEPENDS gl/*.c player/*.c ../tools/export/raster*.c ../tests/bench/*.c ../tests/unit/test_drawing.c)
add_custom_command(OUTPUT ${generated}/gl_loader.c DEPENDS ${generated}/glad/src/gl.c ${gl_callers} trim_glad.cmake
  COMMAND ${CMAKE_COMMAND} -DINPUT=${generated}/glad/src/gl.c -DOUTPUT=${generated}/gl_loader.c "-DCALLERS=${gl_callers}"
          -P ${CMAKE_CURRENT_SOURCE_DIR}/trim_glad.cmake VERBATIM)
add_library(burin_glad OBJECT ${generated}/gl_loader.c)
target_include_directories(burin_glad SYSTEM PUBLIC ${generated}/glad/include)
target_compile_options(burin_glad PRIVATE -w -Os)

file(GLOB runtime_sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/style/*.c *.c pose/*.c gl/*.c)
file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*.glsl)
add_library(burin_runtime_objects OBJECT ${runtime_sources})
target_link_libraries(burin_runtime_objects PUBLIC burin_glad)
# -O3 makes the runtime no faster, and half as large again. No exception can pass through it.
set(compact -fno-asynchronous-unwind-tables -fno-align-functions)
target_compile_options(burin_runtime_objects PRIVATE "$<$<CONFIG:Release>:-O2;${compact}>")
# These run for each vertex or line. The rest is built for size.
set(cold_sources ${runtime_sources})
list(FILTER cold_sources EXCLUDE REGEX
  "/(glob|anchors|camera|curves|cut|frustum|hatching|lines|paint_row|part_map|section_loops|silhouettes|sketch|thinning|visible_geometry)\\.c$")
set_source_files_properties(${cold_sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-Os>)
burin_embed(burin_runtime_objects shaders.h ${shaders})

# The programs link it statically, since they use more of it than the public header gives.
add_library(burin_internal STATIC)
target_link_libraries(burin_internal PUBLIC burin_runtime_objects burin_reader burin_glad)

add_library(burin_runtime SHARED)
add_library(burin::runtime ALIAS burin_runtime)
target_link_libraries(burin_runtime PRIVATE burin_runtime_objects burin_reader burin_glad)
target_include_directories(burin_runtime INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/format/include>")
set_target_properties(burin_runtime PROPERTIES OUTPUT_NAME burin EXPORT_NAME runtime VERSION ${PROJECT_VERSION} SOVERSION 0)

if(BURIN_WITH_PLAYER)
  file(GLOB player_sources CONFIGURE_DEPENDS player/*.c)
  # libstb.a would bring its JPEG, TGA and HDR writers along.
  set(png_writer ${STB_INCLUDE_DIR}/stb_image_write.h)
  set_source_files_properties(${png_writer} PROPERTIES LANGUAGE C
    COMPILE_OPTIONS "-w;-fno-sanitize=undefined;-DSTB_IMAGE_WRITE_IMPLEMENTATION")
  add_executable(burin-play ${player_sources} ${png_writer})
  target_include_directories(burin-play SYSTEM PRIVATE ${STB_INCLUDE_DIR})
  target_compile_options(burin-play PRIVATE "$<$<CONFIG:Release>:-Os;-fno-asynchronous-unwind-tables>")
  target_link_libraries(burin-play PRIVATE burin_internal PkgConfig::glfw)
  # Code in pages of its own would cost 6 kB of padding.
  target_link_options(burin-play PRIVATE LINKER:-z,noseparate-code)
  include(CheckLinkerFlag)
  check_linker_flag(C LINKER:--fatal-warnings,-z,pack-relative-relocs linker_packs_relocations)
  target_link_options(burin-play PRIVATE $<$<BOOL:${linker_packs_relocations}>:LINKER:-z,pack-relative-relocs>)
endif()

if(BURIN_WITH_WEB)
  add_subdirectory(web)
endif()
