# cmake -DINPUT=gl.c -DOUTPUT=FILE -DCALLERS=FILES -P trim_glad.cmake: glad's loader, for only the functions that the
# callers name. A call from anywhere else fails to link.
cmake_minimum_required(VERSION 3.21)
set(used glGetString glGetStringi glGetIntegerv)
foreach(caller IN LISTS CALLERS)
  file(READ ${caller} text)
  string(REGEX MATCHALL "gl[A-Z][A-Za-z0-9]+" names "${text}")
  list(APPEND used ${names})
endforeach()
list(REMOVE_DUPLICATES used)

file(READ ${INPUT} text)
foreach(name IN LISTS used)
  string(REPLACE " glad_${name} =" " (glad_${name}) =" text "${text}")
endforeach()
string(REGEX REPLACE "\n[A-Z0-9_ ]+ glad_gl[A-Z][A-Za-z0-9_]+ =[^\n]*" "" text "${text}")
# With no extension wanted, glad would still copy the name of each that the driver has, in hundreds of allocations.
string(REGEX REPLACE "\n *if \\(!glad_gl_find_extensions[^\n]*" "" text "${text}")
file(WRITE ${OUTPUT} "${text}")
