# Tests labelled "core" run a second time in the build with sanitizers.
pkg_check_modules(check QUIET IMPORTED_TARGET check)
if(NOT check_FOUND)
  message(STATUS "Burin: leaving out the tests (tests/run.sh installs what they need)")
  return()
endif()

# Debian's Python, which has the packages that tests/run.sh installs, may not be the first on PATH.
find_program(TEST_PYTHON python3 HINTS /usr/bin)
add_subdirectory(unit)
add_subdirectory(fuzz)

# These are slow under the sanitizers, and other modules take those through most of the same code.
string(JOIN | slow_modules assemblies clean_ink command_line curves drawn_lines explosions first_picture line_textures
  outlines pattern_names plate_sections player png_notes released_plates repair shading shadows vector_files)
file(GLOB modules CONFIGURE_DEPENDS e2e/test_*.py e2e/*/test_*.py)
foreach(module IN LISTS modules)
  get_filename_component(name ${module} NAME_WE)
  add_test(NAME ${name} COMMAND ${TEST_PYTHON} -B -m pytest ${module} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600
    ENVIRONMENT "BURIN_BUILD=${PROJECT_BINARY_DIR};PYTEST_DISABLE_PLUGIN_AUTOLOAD=1;OPENBLAS_NUM_THREADS=1")
  # The longest start first, so that no core waits for one at the end.
  if(name MATCHES "^test_(ifc|install|web|documentation_tools|faults|player)$")
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
  if(NOT module MATCHES "/e2e/shipping/" AND NOT name MATCHES "^test_(${slow_modules})$")
    set_tests_properties(${name} PROPERTIES LABELS core)
  endif()
endforeach()

add_executable(burin-measure bench/measure.c bench/peers.c)
target_link_libraries(burin-measure PRIVATE burin_stages burin_glad)
