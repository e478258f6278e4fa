# Script mode: writes the man page of PROGRAM to OUTPUT from its --help, so the two cannot differ.
function(help_as_roff result)
  execute_process(COMMAND "${PROGRAM}" ${ARGN} --help OUTPUT_VARIABLE text COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "\\" "\\e" text "${text}")
  string(REPLACE "-" "\\-" text "${text}")
  string(REGEX REPLACE "\n([.'])" "\n\\\\&\\1" text "${text}")
  string(REGEX REPLACE "(\\\\-\\\\-[a-z]([a-z]|\\\\-)*)" "\\\\fB\\1\\\\fR" text "${text}")
  set(${result} "${text}" PARENT_SCOPE)
endfunction()

help_as_roff(overview)
string(REGEX MATCH "Commands:\n(  [^\n]*\n)+" commands "${overview}")
string(REGEX MATCHALL "\n  [a-z]+" commands "${commands}")
string(REGEX REPLACE "Usage: [^\n]*\n\n" "" overview "${overview}")

set(page ".TH MIRLS 1 \"\" \"mirls ${VERSION}\" \"User Commands\"
.SH NAME
mirls \\- nuclear norm minimization, and a checker for its theorems
.SH SYNOPSIS
.B mirls
.IR COMMAND \" [\" OPTION ]...
.SH DESCRIPTION
.nf
${overview}.fi
.SH COMMANDS
")
foreach(command IN LISTS commands)
  string(STRIP "${command}" command)
  help_as_roff(text ${command})
  string(APPEND page ".SS ${command}\n.nf\n${text}.fi\n")
endforeach()
string(APPEND page ".SH SEE ALSO\nThe manual in share/doc/mirls, below the installation prefix.\n")
file(WRITE "${OUTPUT}" "${page}")
