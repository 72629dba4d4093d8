#!/usr/bin/env bash
# The published tables of results/ are right, complete and agree with one another.
source "$(dirname "$0")/../lib.sh"

RESULTS=${RESULTS:-$ROOT/results}

# expect_verified TABLE [OPTION]...
expect_verified() {
    run "$LLSWEEP" verify "$RESULTS/$1" "${@:2}"
    expect_status 0
}

test_the_residues() {
    expect_verified residues-50000.csv --covers 2-50000 --recompute 2
}

test_the_primes_of_the_factored_sweep() {
    expect_verified primes-216091.csv --against "$RESULTS/residues-50000.csv"
    expect_equal "$(columns verdict "$RESULTS/primes-216091.csv" | uniq -c | xargs)" "31 prime"
}

test_the_known_primes() {
    expect_verified known-7M.csv --against "$RESULTS/primes-216091.csv"
    expect_equal "$(columns verdict "$RESULTS/known-7M.csv" | uniq -c | xargs)" "38 prime"
    expect_equal "$(columns exponent "$RESULTS/known-7M.csv" | tail -n 1)" 6972593
}

test_the_totals_count_every_prime_exponent() {
    expect_in "$RESULTS/totals-216091.csv" prime,ll,30,
    expect_equal "$(columns rows "$RESULTS/totals-216091.csv" | awk '{ sum += $1 } END { print sum }')" \
        "$(seq 2 216091 | factor | awk 'NF == 2' | wc -l)"
}

test_the_cofactors() {
    expect_verified cofactors-20000.csv --recompute 2
    expect_equal "$(columns cofactor "$RESULTS/cofactors-20000.csv" | sort -u | xargs)" "none probable-prime"
}

test_the_lehmer_symbols() {
    local start
    for start in 4 10 2-over-3; do
        expect_verified "lehmer-$start.csv"
        expect_equal "$(columns lehmer "$RESULTS/lehmer-$start.csv" | grep -cxE -- '-?1')" 30
    done
    expect_verified lehmer-4.csv --against "$RESULTS/primes-216091.csv"
}

test_the_fermat_numbers() {
    expect_verified fermat-quartic.csv --covers 0-20
    expect_verified fermat-pepin.csv --covers 0-20
}

test_every_export_is_true() {
    local table
    for table in "$RESULTS"/*.csv; do
        [[ $table != */totals-* && $table != */fermat-* ]] || continue
        "$LLSWEEP" export "$table" --gimps >lines.json 2>stderr
        python3 "$ROOT/tests/results/check_export.py" "$table" lines.json
    done
}

run_tests
