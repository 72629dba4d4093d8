#!/usr/bin/env bash
# Trial factoring on one core, in nanoseconds for each k of the candidates 2kp + 1.
# Usage: tests/bench/trial.sh [ISA]...    all that the processor has, by default
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/timing.sh"

# shellcheck disable=SC2046
(($# > 0)) || set -- $(instruction_sets)

# time_one_bit ISA EXPONENT BITS: the exponent has no factor of so many bits.
time_one_bit() {
    local round
    rm -f ours
    echo "Factor=$2,$(($3 - 1)),$3" >work.txt
    for ((round = 0; round < ROUNDS; round++)); do
        clock ours "$LLSWEEP" sweep --from work.txt --isa "$1"
        expect_equal "$(columns verdict stdout)" undecided
    done
    awk -v isa="$1" -v p="$2" -v bits="$3" -v seconds="$(median ours)" \
        'BEGIN { printf "%-8s 2^%d %6.2f ns\n", isa, bits, 1e9 * seconds / (2 ^ (bits - 2) / p) }'
}

cpu_model
for isa; do
    time_one_bit "$isa" 216091 49
    time_one_bit "$isa" 136279841 58
    time_one_bit "$isa" 4294967291 62
done
