# cmake -DSQUALL=... -DOUT=... -P Manual.cmake: the man page, from the command's own help.
function(append_help)
  execute_process(COMMAND "${SQUALL}" ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  set(help "${text}" PARENT_SCOPE)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  file(APPEND "${OUT}" ".nf\n${text}.fi\n")
endfunction()

file(WRITE "${OUT}" ".TH SQUALL 1\n.SH NAME\nsquall \\- grid, draw and fetch weather radar\n.SH SYNOPSIS\n")
append_help()
string(REGEX MATCHALL "\n  squall [a-z]+" subcommands "${help}")
foreach(name IN LISTS subcommands)
  string(REGEX REPLACE ".* " "" name "${name}")
  file(APPEND "${OUT}" ".SH \"squall ${name}\"\n")
  append_help(${name})
endforeach()
file(APPEND "${OUT}" ".SH \"EXIT STATUS\"\n0 if done, 1 for bad input or a failed write, 2 for bad usage.\n"
  ".SH \"SEE ALSO\"\nThe manual, in share/doc/squall under the same prefix.\n")
