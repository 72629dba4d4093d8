#!/usr/bin/env bash
# Writes the manual page from the program's own help, so that the two cannot disagree.
# Usage: manual.sh PROGRAM OUTPUT
set -euo pipefail
program=$1 output=$2

# An option becomes a tagged paragraph, other indented lines keep their layout, and the rest flows.
help_as_roff() {
    sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g" -e 's/\^/\\(ha/g' | awk '
        function enter(kind) {
            if (kind == block) return
            if (block == "verbatim") print ".fi"
            if (kind == "verbatim" || kind == "text") print ".PP"
            if (kind == "verbatim") print ".nf"
            block = kind
        }
        function put(text) { if (text != "") print "\\&" text }
        /^$/ { enter(""); next }
        /^Usage: / { enter("verbatim"); print "\\fB" substr($0, 8) "\\fR"; next }
        /^ +\\-/ && block != "verbatim" {
            enter("option")
            sub(/^ +/, "")
            gap = index($0 "  ", "  ")
            print ".TP\n\\fB" substr($0, 1, gap - 1) "\\fR"
            $0 = substr($0, gap)
        }
        block == "option" && /^( |$)/ { sub(/^ +/, ""); put($0); next }
        /^ / { enter("verbatim"); put($0); next }
        { enter("text"); put($0) }
        END { enter("") }'
}

page() {
    local command
    cat <<END
.TH LLSWEEP 1 "" "$("$program" --version)" "User Commands"
.nh
.ad l
.SH NAME
llsweep \- sweep ranges of exponents for Mersenne primes
.SH SYNOPSIS
END
    "$program" --help | help_as_roff
    echo .SH COMMANDS
    for command in $("$program" --help | awk '/^Examples/ { exit } /^  [a-z]+ / { print $1 }'); do
        echo ".SS $command"
        "$program" "$command" --help | help_as_roff
    done
    cat <<'END'
.SH EXIT STATUS
.TP
.B 0
Done. A composite verdict is a success.
.TP
.B 1
Failure: input or output, a failed verification, or a computation that cannot be trusted.
.TP
.B 2
Bad usage or input, found before any work and with no file changed.
.TP
.B 75
Stopped with work left and everything saved. The same command resumes.
.SH FILES
.TP
.I PREFIX/share/llsweep/jobs
Slurm job scripts.
.TP
.I PREFIX/share/doc/llsweep
The full manual.
.SH SEE ALSO
.BR mpirun (1),
.BR sbatch (1),
.BR srun (1)
END
}

page >"$output.new"
mv "$output.new" "$output"
