#!/usr/bin/env bash
# Trial factoring on one core, beside another build of llsweep.
# Usage: tests/bench/trial.sh OTHER_PROGRAM [ISA]...    all that the processor has, by default
source "$(dirname "$0")/../lib.sh"
OTHER=$(realpath "${1:?Usage: tests/bench/trial.sh OTHER_PROGRAM [ISA]...}")
source "$(dirname "$0")/timing.sh"

shift
# shellcheck disable=SC2046
(($# > 0)) || set -- $(instruction_sets)

# side_by_side LABEL ISA ARGUMENT...
side_by_side() {
    local round
    rm -f ours theirs
    for ((round = 0; round < ROUNDS; round++)); do
        clock ours "$LLSWEEP" sweep "${@:3}" --isa "$2"
        mv stdout ours.csv
        clock theirs "$OTHER" sweep "${@:3}" --isa "$2"
        expect_same_mathematics ours.csv stdout
    done
    compare "$2, $1" ours theirs
}

# searches SET FROM_BITS TO_BITS
searches() {
    "$LLSWEEP" sweep "$1" --iterations 1 --factor-bits 30 --engine gmp 2>/dev/null | columns exponent |
        sed "s/.*/Factor=&,$2,$3/"
}

searches 10000-60000 0 32 >to32.txt
searches 100000-104000 0 41 >to41.txt
searches 1000000-1000040 0 50 >to50.txt
echo Factor=57885161,56,57 >to57.txt
echo Factor=1000000007,59,60 >to60.txt
echo Factor=4294967291,61,62 >to62.txt
echo Factor=4294967291,63,64 >to64.txt
cpu_model
for isa; do
    for bits in 32 41 50 57 60 62 64; do
        side_by_side "to 2^$bits" "$isa" --from to$bits.txt
    done
done
