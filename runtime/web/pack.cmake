# npm pack runs this to fill dist/. It takes the player from the finished build that BURIN_BUILD names, or else builds it.
get_filename_component(root ${CMAKE_CURRENT_LIST_DIR}/../.. ABSOLUTE)
set(build "$ENV{BURIN_BUILD}")
if(NOT build)
  set(build ${root}/build)
  execute_process(COMMAND ${CMAKE_COMMAND} -S ${root} -B ${build} OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
  execute_process(COMMAND ${CMAKE_COMMAND} --build ${build} --target burin_web OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
endif()
set(web ${build}/share/burin/web)
file(REMOVE_RECURSE ${CMAKE_CURRENT_LIST_DIR}/dist)
file(COPY ${web}/burin-view.js ${web}/burin.wasm ${web}/NOTICES.txt DESTINATION ${CMAKE_CURRENT_LIST_DIR}/dist
  NO_SOURCE_PERMISSIONS)
