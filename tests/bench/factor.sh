#!/usr/bin/env bash
# A sweep with and without --factor on one core, and what plan foretold for each.
# Usage: tests/bench/factor.sh [SET]    100000-104000 by default. To judge plan, take a set whose
#                                       factored sweep lasts a minute, such as 100000-110000.
source "$(dirname "$0")/../lib.sh"

set=${1:-100000-104000}

# measure NAME OPTION...: prints one line, and sets $seconds.
measure() {
    local name=$1 hours began
    shift
    hours=$("$LLSWEEP" plan "$set" --ranks 1 "$@" | awk '/^Core-hours/ { gsub(",", ""); print $2 }')
    began=$EPOCHREALTIME
    "$LLSWEEP" sweep "$set" "$@" -o "$SCRATCH/$name.csv" --progress none 2>"$SCRATCH/log" ||
        fail "$(cat "$SCRATCH/log")"
    seconds=$(awk -v began="$began" -v now="$EPOCHREALTIME" 'BEGIN { print now - began }')
    columns test "$SCRATCH/$name.csv" | awk -v name="$name" -v seconds="$seconds" -v hours="$hours" '
        { rows[$1]++ }
        END { printf "%-9s %6d %6d %6d %9.1f %9.1f %14.2f\n", name, rows["trial"], rows["pm1"],
                  rows["ll"], seconds, 3600 * hours, 3600 * hours / seconds }'
}

echo "sweep $set on $(cpu_model)"
echo "           trial    pm1     ll   seconds   planned  planned/taken"
measure plain
plain_seconds=$seconds
measure factored --factor
"$LLSWEEP" verify "$SCRATCH/factored.csv" --against "$SCRATCH/plain.csv" --covers "$set" >/dev/null
awk -v plain="$plain_seconds" -v factored="$seconds" \
    'BEGIN { printf "--factor is %.2f times as fast\n", plain / factored }'
