# The script of a manual's web page, which lies beside the web player's.
set(script ${PROJECT_BINARY_DIR}/share/burin/web/burin-manual.js)
add_custom_command(OUTPUT ${script} DEPENDS manual.ts
  COMMAND ${PROJECT_BINARY_DIR}/npm/node_modules/.bin/esbuild manual.ts --minify --format=iife --target=es2022
          --log-level=warning --outfile=${script}
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} VERBATIM)
add_custom_target(burin_manual_script ALL DEPENDS ${script})
add_dependencies(burin burin_manual_script)
