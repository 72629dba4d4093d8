#!/usr/bin/env bash
# Residues part of the way through a test, at exponents that sit at other programs' length limits.
# With --full: 100 iterations up to p = 1,200,000,000, which takes a quarter of an hour.
source "$(dirname "$0")/../lib.sh"

LAST_AT_100=10000000 LAST_AT_10000=200000
[[ ${1:-} != --full ]] || LAST_AT_100=1200000000 LAST_AT_10000=1000000 RUN_TIMEOUT=7200

# expect_residues ITERATIONS LAST_EXPONENT [OPTION]...
expect_residues() {
    awk -F, -v iterations="$1" -v last="$2" '$2 == iterations && $1 <= last' \
        "$SHARED/reference/ll_interim.csv" >expected
    run "$LLSWEEP" sweep "$(cut -d, -f1 expected | paste -sd,)" --iterations "$1" --engine fft "${@:3}"
    expect_status 0
    expect_same <(columns exponent,iterations,res64 stdout) expected
    expect_equal "$(columns engine,errors stdout | sort -u)" fft,0
    expect_not_in stderr round-off
}

test_100_iterations() {
    expect_residues 100 "$LAST_AT_100"
}

test_10000_iterations() {
    expect_residues 10000 "$LAST_AT_10000"
}

test_every_instruction_set() {
    local isa
    for isa in $(instruction_sets); do
        expect_residues 100 2000000 --isa "$isa"
    done
}

run_tests
