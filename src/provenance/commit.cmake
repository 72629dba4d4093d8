# Writes the commit of the sources in SOURCE to the C header HEADER. Every build runs this script.

# `git archive` puts the commit in place of these words.
set(commit "$Format:%H$")
set(changes "")

# Only our own repository counts, and not one that the sources were unpacked in.
if(EXISTS "${SOURCE}/.git")
  execute_process(COMMAND git rev-parse HEAD WORKING_DIRECTORY "${SOURCE}"
                  OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  execute_process(COMMAND git --no-optional-locks status --porcelain -- CMakeLists.txt include src
                  WORKING_DIRECTORY "${SOURCE}" OUTPUT_VARIABLE changes ERROR_QUIET)
endif()

set(text "/* The commit is unknown. */\n")
if(commit MATCHES "^[0-9a-f]+$")
  string(SUBSTRING "${commit}" 0 10 commit)
  if(NOT changes STREQUAL "")
    string(APPEND commit "-modified")
  endif()
  set(text "#define LLSWEEP_COMMIT \"${commit}\"\n")
endif()

# This leaves an unchanged header alone, so that nothing is compiled again.
file(CONFIGURE OUTPUT "${HEADER}" CONTENT "${text}")
