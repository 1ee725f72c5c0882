# The web player: the runtime's own sources as WebAssembly, and the element's script.
set(web ${PROJECT_BINARY_DIR}/share/burin/web)
file(MAKE_DIRECTORY ${web})

get_target_property(sources burin_reader SOURCES)
file(GLOB stand_ins CONFIGURE_DEPENDS *.c)
list(APPEND sources ${runtime_sources} ${stand_ins})
list(FILTER sources EXCLUDE REGEX "/(methods|lettering|paint_row|stroke_font|typesetting)\\.c$")
add_custom_command(OUTPUT ${generated}/gl_direct.h DEPENDS ${generated}/glad/include/glad/gl.h gl_direct.cmake
  COMMAND ${CMAKE_COMMAND} -DGENERATED=${generated} -P ${CMAKE_CURRENT_SOURCE_DIR}/gl_direct.cmake VERBATIM)
set(small_shaders ${CMAKE_CURRENT_BINARY_DIR}/shaders)
add_custom_command(OUTPUT ${small_shaders}/shaders.h
  DEPENDS ${shaders} shrink_shaders.cmake ${PROJECT_SOURCE_DIR}/cmake/embed_text.cmake
  COMMAND ${CMAKE_COMMAND} "-DSHADERS=${shaders}" -DFOLDER=${small_shaders}
          -P ${CMAKE_CURRENT_SOURCE_DIR}/shrink_shaders.cmake VERBATIM)

set(compiler ${WASM_COMPILER} --target=wasm32-wasi --sysroot=/usr -flto)
set(objects "")
foreach(source IN LISTS sources)
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${source})
  string(MAKE_C_IDENTIFIER ${name} object)
  set(object ${CMAKE_CURRENT_BINARY_DIR}/${object}.o)
  list(APPEND objects ${object})
  add_custom_command(OUTPUT ${object} DEPFILE ${object}.d DEPENDS ${source} ${small_shaders}/shaders.h ${generated}/gl_direct.h
    COMMAND ${CMAKE_C_COMPILER_LAUNCHER} ${compiler} -std=c11 -Oz -DNDEBUG -mbulk-memory -msimd128 -mnontrapping-fptoint
            -msign-ext ${burin_float_options} -fvisibility=hidden -Wall -Wextra -Wno-missing-field-initializers
            -Wno-missing-braces $<$<BOOL:${BURIN_WERROR}>:-Werror> "-DBURIN_VERSION=\"${PROJECT_VERSION}\""
            -I${CMAKE_CURRENT_SOURCE_DIR}/include -I${PROJECT_SOURCE_DIR} -I${PROJECT_SOURCE_DIR}/format/include
            -I${PROJECT_SOURCE_DIR}/runtime/include -I${small_shaders} -isystem ${generated} -isystem ${generated}/glad/include
            -MD -MF ${object}.d -c ${source} -o ${object}
    COMMENT "Building ${name} for the web" COMMAND_EXPAND_LISTS VERBATIM)
endforeach()
# With an -O option, clang would run wasm-opt too. Hints of alignment change no speed, and compress better when all alike.
# With the memory imported, wasm-opt leaves the data in one piece, which compresses better too. engine.ts has its size.
add_custom_command(OUTPUT ${web}/burin.wasm DEPENDS ${objects}
  COMMAND ${compiler} -mexec-model=reactor ${objects} -o ${web}/burin.wasm
          -Wl,--allow-undefined,--export-dynamic,--export=malloc,--export=free,--strip-debug,--import-memory,--initial-memory=393216
          -Wl,-z,stack-size=262144,--stack-first,--lto-O2,-mllvm,-disable-lsr,-mllvm,-enable-pre=false
  COMMAND ${WASM_OPTIMIZER} --strip-debug --strip-producers --strip-target-features --traps-never-happen --low-memory-unused
          --one-caller-inline-max-function-size 0 --flatten --rereloop -Oz -Oz --dealign ${web}/burin.wasm -o ${web}/burin.wasm
  VERBATIM)

file(GLOB scripts CONFIGURE_DEPENDS *.ts)
set(modules ${PROJECT_BINARY_DIR}/npm/node_modules)
# Members of the script's own classes, which are used on no object of the browser's. They get short names.
set(own_members attempt caption engine explosion explosionLabel fullScreen generation ownsWheel partAt pointAt poster
  previous problem readText redraw showTexts showView texts views writeText)
list(JOIN own_members | own_members)
add_custom_command(OUTPUT ${web}/burin-view.js DEPENDS ${scripts} package-lock.json
  COMMAND ${modules}/.bin/esbuild burin-view.ts --bundle --minify
          --format=iife --target=es2022 --log-level=warning "--mangle-props=^(${own_members})$" --outfile=${web}/burin-view.js
          "--banner:js=/*! Burin, MIT. Bundles parts of wasi-libc: see NOTICES.txt */"
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} VERBATIM)

file(READ ${PROJECT_SOURCE_DIR}/LICENSE own_licence)
file(READ wasi-libc-notice.txt libc_notice)
file(WRITE ${web}/NOTICES.txt "${own_licence}\n---- wasi-libc, in burin.wasm ----\n\n${libc_notice}")

add_custom_target(burin_web ALL DEPENDS ${web}/burin.wasm ${web}/burin-view.js)
add_dependencies(burin_web burin_runtime_objects)
