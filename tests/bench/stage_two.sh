#!/usr/bin/env bash
# Whole searches with a long stage 2 on one core, by turns with another program's if one is given.
# Usage: tests/bench/stage_two.sh [--large] [PEER...]
#
# PEER is a command that is given a size of memory in MB and a worktodo line. It runs that line on
# this process's core, and prints the seconds that it took as its last line.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/timing.sh"

# side_by_side MEGABYTES LINE PEER...
side_by_side() {
    local round
    rm -f ours theirs
    echo "$2" >work.txt
    for ((round = 0; round < ROUNDS; round++)); do
        clock ours "$LLSWEEP" sweep --from work.txt --memory "$1M"
        expect_equal "$(columns errors stdout)" 0
        if (($# > 2)); then "${@:3}" "$1" "$2" | tail -n 1 >>theirs; else cp ours theirs; fi
    done
    printf '%-44s %5d MB, peer %7.2f s ' "$2" "$1" "$(median theirs)"
    compare "" ours theirs
}

cpu_model
if [[ ${1:-} == --large ]]; then
    side_by_side 8000 Pminus1=1,2,10000019,-1,10000,10000000 "${@:2}"
    exit
fi
side_by_side 1000 Pminus1=1,2,20011,-1,500000,2000000000 "$@"
side_by_side 500 Pminus1=1,2,20011,-1,500000,2000000000 "$@"
side_by_side 1000 Pminus1=1,2,1000003,-1,50000,20000000 "$@"
side_by_side 1000 ECM2=1,2,10061,-1,50000,30000000,16 "$@"
