if(CMAKE_VERSION VERSION_LESS 3.21)
  message(FATAL_ERROR "Burin needs CMake 3.21 or later")
endif()
# The function keeps these policies, whatever its caller's are. Depfiles need CMP0116.
cmake_policy(PUSH)
cmake_policy(VERSION 3.21)

# Runs burin with `arguments`, and then with what its caller has parsed into given_*.
function(_burin_add_output target arguments)
  get_filename_component(output "${given_OUTPUT}" ABSOLUTE BASE_DIR "${CMAKE_CURRENT_BINARY_DIR}")
  get_filename_component(folder "${output}" DIRECTORY)

  # The depfile names these too, but only after the first run, and another rule may have to make them first.
  set(inputs "")
  foreach(model IN LISTS given_MODEL)
    get_filename_component(model "${model}" ABSOLUTE)
    list(APPEND inputs "${model}")
    list(APPEND arguments "${model}")
  endforeach()
  foreach(style IN LISTS given_STYLE)
    if(NOT style MATCHES "^[a-z]+$")
      get_filename_component(style "${style}" ABSOLUTE)
      list(APPEND inputs "${style}")
    endif()
    list(APPEND arguments --style "${style}")
  endforeach()

  set(depfile "${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/${target}.d")
  add_custom_command(OUTPUT "${output}" DEPENDS burin::burin ${inputs} DEPFILE "${depfile}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${folder}"
    COMMAND burin::burin ${arguments} ${given_OPTIONS} --output "${output}" --depfile "${depfile}"
    VERBATIM)
  add_custom_target(${target} ALL DEPENDS "${output}")
endfunction()

# burin_add_illustration(<target> MODEL <file>... OUTPUT <file> [STYLE <preset or file>...] [OPTIONS <argument>...])
#
# Adds a target to the default build. The output's extension chooses between compile, html and render.
# Models and styles are relative to the current source folder; all else, to the current build folder.
function(burin_add_illustration target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" OUTPUT "MODEL;STYLE;OPTIONS")
  if(NOT DEFINED given_MODEL OR NOT DEFINED given_OUTPUT OR DEFINED given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: burin_add_illustration(<target> MODEL <file>... OUTPUT <file> "
                        "[STYLE <preset or file>...] [OPTIONS <argument>...])")
  endif()

  string(TOLOWER "${given_OUTPUT}" lower_case)
  if(lower_case MATCHES "\\.plate$")
    _burin_add_output(${target} "compile;--quiet")
  elseif(lower_case MATCHES "\\.html?$")
    _burin_add_output(${target} html)
  else()
    _burin_add_output(${target} render)
  endif()
endfunction()

# burin_add_manual(<target> MODEL <file>... OUTPUT <file> [STEP <number>] [STYLE ...] [OPTIONS ...])
#
# Likewise for an assembly manual, or with STEP for the drawing of one of its steps.
function(burin_add_manual target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "OUTPUT;STEP" "MODEL;STYLE;OPTIONS")
  if(NOT DEFINED given_MODEL OR NOT DEFINED given_OUTPUT OR DEFINED given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "usage: burin_add_manual(<target> MODEL <file>... OUTPUT <file> [STEP <number>] "
                        "[STYLE <preset or file>...] [OPTIONS <argument>...])")
  endif()

  if(DEFINED given_STEP)
    _burin_add_output(${target} "manual;--step;${given_STEP}")
  else()
    _burin_add_output(${target} manual)
  endif()
endfunction()

cmake_policy(POP)
