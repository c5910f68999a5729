# Warnings and sanitizers, for every target of the project.
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;$<$<BOOL:${SQUALL_WERROR}>:-Werror>>")
# A loop that is marked for vectors need not get them, as under a sanitizer.
add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
# musl takes the size of every thread's stack from this, OpenMP's too. Its own is too small.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_link_options(LINKER:-z,stack-size=8388608)
endif()
if(SQUALL_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -fno-omit-frame-pointer)
  add_link_options(${sanitizers})
endif()
if(SQUALL_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
  add_compile_definitions(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()
