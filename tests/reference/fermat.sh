#!/usr/bin/env bash
# Fermat numbers. With --full: every final residue on both engines, and 100 iterations up to F28,
# or up to LAST_INDEX.
source "$(dirname "$0")/../lib.sh"

REFERENCE=$SHARED/reference
LAST_ON_GMP=14 LAST_INTERIM=22
[[ ${1:-} != --full ]] || LAST_ON_GMP=17 LAST_INTERIM=${LAST_INDEX:-28} RUN_TIMEOUT=3600

# expect_rows COLUMNS ARGUMENT...: fermat gives the lines of the file `expected`, which begin with
# an index.
expect_rows() {
    run "$LLSWEEP" fermat "$(cut -d, -f1 expected | paste -sd,)" "${@:2}"
    expect_status 0
    expect_same <(columns "number,$1" stdout | cut -c2-) expected
}

# expect_final TEST COLUMNS
expect_final() {
    tail -n +2 "$REFERENCE/fermat_$1.csv" >all
    cp all expected
    expect_rows "$2" --test "$1" --engine fft
    awk -F, -v last="$LAST_ON_GMP" '$1 <= last' all >expected
    expect_rows "$2" --test "$1" --engine gmp
}

test_quartic() {
    expect_final quartic verdict,res64
}

test_pepin() {
    expect_final pepin res64
}

test_pepin_after_100_iterations() {
    columns index,iterations,res64 "$REFERENCE/fermat_pepin_interim.csv" |
        awk -F, -v last="$LAST_INTERIM" '$1 <= last && $2 == 100' >expected
    expect_rows iterations,res64 --test pepin --iterations 100 --engine fft
}

run_tests
