# cmake -DGENERATED=FOLDER -P gl_direct.cmake: declares each of glad's function pointers as a plain function.
file(STRINGS ${GENERATED}/glad/include/glad/gl.h pointers REGEX "^GLAD_API_CALL PFN")
set(header "")
foreach(pointer IN LISTS pointers)
  if(pointer MATCHES "glad_(gl[A-Za-z0-9_]+)")
    string(APPEND header "#undef ${CMAKE_MATCH_1}\n__typeof__(*glad_${CMAKE_MATCH_1}) ${CMAKE_MATCH_1};\n")
  endif()
endforeach()
file(WRITE ${GENERATED}/gl_direct.h "${header}")
