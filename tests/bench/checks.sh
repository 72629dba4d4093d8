#!/usr/bin/env bash
# What the error checks and the checkpoints cost, and a Fermat squaring beside a Mersenne one.
source "$(dirname "$0")/../lib.sh"

cmake --build "$BUILD" --target bench_checks llsweep >/dev/null
cpu_model
"$BUILD/bench_checks"

wall_seconds() {
    local began=$EPOCHREALTIME
    "$LLSWEEP" sweep 60000-60400 --progress none "$@" >/dev/null 2>&1
    awk -v began="$began" -v now="$EPOCHREALTIME" 'BEGIN { print now - began }'
}

# At the default of ten minutes no checkpoint falls within the run. One a second is 600 times that.
for every in 10m 1s; do
    for round in 1 2 3 4 5; do
        echo "$(wall_seconds -o "$SCRATCH/$every-$round.csv" --checkpoint-every $every) $(wall_seconds)"
    done | awk '{ print $1 / $2 }' | sort -n | awk -v every=$every 'NR == 3 {
        printf "sweep 60000-60400, a table and checkpoints every %s over neither:  %.3f\n", every, $1 }'
done
