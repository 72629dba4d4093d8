#!/usr/bin/env bash
# What the error checks and the checkpoints cost, and a Fermat squaring beside a Mersenne one.
# Usage: tests/bench/checks.sh [SECONDS]    the least time for each ratio; 5 unless given
source "$(dirname "$0")/../lib.sh"

seconds=${1:-5}
cmake --build "$BUILD" --target bench_checks llsweep >/dev/null
cpu_model
"$BUILD/bench_checks" "$seconds"

wall_seconds() {
    local began=$EPOCHREALTIME
    "$LLSWEEP" sweep 60000-60400 --progress none "$@" >/dev/null 2>&1
    awk -v began="$began" -v now="$EPOCHREALTIME" 'BEGIN { print now - began }'
}

# At the default of ten minutes, no checkpoint would fall within the run.
for round in 1 2 3 4 5; do
    echo "$(wall_seconds -o "$SCRATCH/$round.csv" --checkpoint-every 1s) $(wall_seconds)"
done | awk '{ print $1 / $2 }' | sort -n |
    awk 'NR == 3 { printf "sweep 60000-60400, a table and checkpoints each second over neither:  %.3f\n", $1 }'
