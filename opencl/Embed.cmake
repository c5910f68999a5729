# cmake -DSOURCE=FILE -DNAME=SYMBOL -DOUT=FILE -P Embed.cmake
#
# Writes a C file that holds the text of an OpenCL program, with each of the project's headers in the
# place of its first #include. A driver then needs no file of ours. prelude.h stands in for the
# headers of the C library.
cmake_policy(VERSION 3.21)
set(root "${CMAKE_CURRENT_LIST_DIR}/..")

file(READ "${SOURCE}" text)
set(seen)
while(text MATCHES "#include \"([^\"]+)\"")
  set(name "${CMAKE_MATCH_1}")
  string(FIND "${text}" "${CMAKE_MATCH_0}" start)
  string(LENGTH "${CMAKE_MATCH_0}" length)
  math(EXPR end "${start} + ${length}")
  string(SUBSTRING "${text}" 0 ${start} before)
  string(SUBSTRING "${text}" ${end} -1 after)
  set(header "")
  if(NOT name IN_LIST seen)
    list(APPEND seen "${name}")
    foreach(folder opencl core core/include)
      if(EXISTS "${root}/${folder}/${name}")
        file(READ "${root}/${folder}/${name}" header)
      endif()
    endforeach()
    if(header STREQUAL "")
      message(FATAL_ERROR "${SOURCE}: there is no header ${name}")
    endif()
  endif()
  set(text "${before}${header}${after}")
endwhile()
string(REGEX REPLACE "#include <[^>]+>" "" text "${text}")

string(HEX "${text}" hex)
string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
file(WRITE "${OUT}" "const char ${NAME}[] = {${bytes}0};\n")
