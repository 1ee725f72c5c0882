# Every build compiles the targets, so that the linters see them. BURIN_FUZZ links and runs them.
add_library(burin_fuzz_steps OBJECT steps.c)
file(GLOB targets CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS targets)
  get_filename_component(name ${source} NAME_WE)
  add_library(${name}_object OBJECT ${source})
  if(BURIN_FUZZ)
    add_executable(${name})
    target_link_libraries(${name} PRIVATE ${name}_object burin_fuzz_steps burin_stages)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    add_test(NAME ${name} COMMAND ${TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/run.py ${PROJECT_BINARY_DIR} ${name})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 LABELS core)
  endif()
endforeach()

# For e2e/shipping/test_faults.py. AddressSanitizer has an allocator of its own, which no library can replace.
if(NOT BURIN_SANITIZE)
  add_library(burin_faults MODULE faults.c)
endif()
