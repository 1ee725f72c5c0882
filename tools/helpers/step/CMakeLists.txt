file(GLOB step_sources CONFIGURE_DEPENDS *.cpp)
# OpenCASCADE's headers take longer to compile and lint than our code does, so all of it is one translation unit. Under
# this name, clang's analyzer looks into the included files too.
set(unified ${generated}/UnifiedSource.cpp)
list(TRANSFORM step_sources REPLACE ".+" "#include \"\\0\" // NOLINT(bugprone-suspicious-include)\n" OUTPUT_VARIABLE includes)
string(JOIN "" includes ${includes})
file(GENERATE OUTPUT ${unified} CONTENT "${includes}")
add_executable(burin-import-step ${unified})
set_target_properties(burin-import-step PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON CXX_EXTENSIONS OFF)
target_include_directories(burin-import-step SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
target_link_libraries(burin-import-step PRIVATE burin_stages ${occt_libraries})

if(BURIN_TESTS)
  add_executable(burin-list-faces ${PROJECT_SOURCE_DIR}/tests/e2e/shipping/list_faces.c)
  target_link_libraries(burin-list-faces PRIVATE burin_stages)
endif()
