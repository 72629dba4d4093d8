# Bash completion for llsweep. Commands, options and their choices are read from its --help.
# shellcheck shell=bash

# _llsweep_options PROGRAM COMMAND: a line "--name VALUE" for each option.
_llsweep_options() {
    "$1" "$2" --help 2>/dev/null | awk '
        /^ +-/ {
            sub(/^ +/, ""); sub(/  .*/, ""); gsub(/, /, " ")
            for (i = 1; i <= NF; i++)
                if ($i ~ /^--[a-z]/) print $i, $(i + 1) ~ /^-/ ? "" : $(i + 1)
        }'
}

_llsweep() {
    local program=${1/#\~\//$HOME/} word=$2 previous=$3 choices='' options
    if ((COMP_CWORD == 1)); then
        choices="--help --version $("$program" --help 2>/dev/null |
            awk '/^Examples/ { exit } /^  [a-z]+ / { print $1 }')"
    else
        options=$(_llsweep_options "$program" "${COMP_WORDS[1]}")
        if [[ $word == -* ]]; then
            choices="--help $(cut -d' ' -f1 <<<"$options")"
        else
            choices=$(awk -v name="$previous" '$1 == name && gsub(/\|/, " ", $2) { print $2 }' \
                <<<"$options")
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

# With nothing to offer, fall back on file names.
complete -o default -F _llsweep llsweep
