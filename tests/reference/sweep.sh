#!/usr/bin/env bash
# Whole sweeps against published residues. --full also runs every slow engine over the whole range.
source "$(dirname "$0")/../lib.sh"

REFERENCE=$SHARED/reference
FULL=${1:-}

# expect_residues CSV LAST: it has exactly the reference's rows for the odd primes up to LAST.
expect_residues() {
    expect_same <(columns exponent,res64 "$1" | grep -v '^2,') \
        <(columns exponent,res64 "$REFERENCE/ll_final_to_20000.csv" | awk -F, -v last="$2" '$1 <= last')
}

test_two_ranks_reproduce_every_residue_to_20000() {
    run_ranks 2 sweep 2-20000 -o t.csv
    expect_status 0
    expect_equal "$(wc -l <t.csv)" 2263
    expect_residues t.csv 20000
    expect_equal "$(columns exponent,verdict t.csv | awk -F, '$2 == "prime" { print $1 }')" \
        "$(columns exponent "$REFERENCE/mersenne_primes.csv" | sed -n 1,24p)"
}

test_every_engine_and_rank_count_does() {
    local isa last=5000
    [[ $FULL != --full ]] || last=20000
    RUN_TIMEOUT=1800
    run_ranks 5 sweep 2-$last --engine gmp -o exact.csv
    expect_status 0
    expect_residues exact.csv $last
    for isa in $(instruction_sets); do
        run "$LLSWEEP" sweep 2-$last --engine fft --isa "$isa"
        expect_status 0
        expect_same_mathematics stdout exact.csv
    done
}

run_tests
