#!/usr/bin/env bash
# The base-3 test. With --full: every final residue, and 1,000 iterations up to p = 10M.
source "$(dirname "$0")/../lib.sh"

REFERENCE=$SHARED/reference
LAST_FINAL=100019 LAST_INTERIM=1000000
[[ ${1:-} != --full ]] || LAST_FINAL=1000000 LAST_INTERIM=10000000 RUN_TIMEOUT=3600

# expect_residues LAST ARGUMENT...: for the lines `exponent,res64` of the file `all`, up to LAST.
expect_residues() {
    awk -F, -v last="$1" '$1 <= last' all >expected
    run "$LLSWEEP" sweep "$(cut -d, -f1 expected | paste -sd,)" --test prp "${@:2}"
    expect_status 0
    expect_same <(columns exponent,res64 stdout) expected
    expect_equal "$(columns errors stdout | sort -u)" 0
}

test_final_residues() {
    columns exponent,res64 "$REFERENCE/prp3_final.csv" >all
    expect_residues "$LAST_FINAL"
}

test_after_1000_iterations() {
    columns iterations,exponent,res64 "$REFERENCE/prp3_interim.csv" | sed -n 's/^1000,//p' >all
    expect_residues "$LAST_INTERIM" --iterations 1000
}

run_tests
