#!/usr/bin/env bash
# Start values and Lehmer symbols. With --full, up to larger exponents.
source "$(dirname "$0")/../lib.sh"

REFERENCE=$SHARED/reference
LAST_SYMBOL=44497 LAST_LAW=23209
[[ ${1:-} != --full ]] || LAST_SYMBOL=216091 LAST_LAW=44497 RUN_TIMEOUT=3600

# exponents FILE FIRST LAST: the file's exponents in that range, as a SET.
exponents() {
    columns exponent "$1" | awk -v first="$2" -v last="$3" '$1 >= first && $1 <= last' | paste -sd,
}

test_start_values_on_both_engines() {
    local engine start
    for start in $(columns start "$REFERENCE/start_values.csv" | sort -u); do
        awk -F, -v start="$start" 'NR == 1 || $2 == start ""' "$REFERENCE/start_values.csv" >expected.csv
        for engine in gmp fft; do
            run "$LLSWEEP" sweep "$(exponents expected.csv 0 1e9)" --start "$start" --engine "$engine"
            expect_status 0
            expect_same <(columns exponent,start,verdict,res64,lehmer stdout) <(tail -n +2 expected.csv)
        done
    done
}

test_universal_starts_decide_every_exponent() {
    local start
    for start in $(columns start_value "$REFERENCE/universal_starts.csv"); do
        run "$LLSWEEP" sweep 3-2300 --start "$start"
        expect_status 0
        expect_equal "$(columns exponent,verdict stdout | grep -v composite | sed 's/,prime//' | paste -sd,)" \
            "$(exponents "$REFERENCE/mersenne_primes.csv" 3 2300)"
    done
}

test_lehmer_symbols() {
    local table=$REFERENCE/lehmer_symbols.csv
    run "$LLSWEEP" sweep "$(exponents "$table" 3 "$LAST_SYMBOL")" --engine fft
    expect_status 0
    expect_same <(columns exponent,lehmer stdout) <(sed -n "2,/^$LAST_SYMBOL,/p" "$table")
}

test_lehmer_symbols_of_10_and_two_thirds_follow_their_laws_but_at_5() {
    local start
    for start in 4 10 2/3; do
        run "$LLSWEEP" sweep "$(exponents "$REFERENCE/mersenne_primes.csv" 3 "$LAST_LAW")" --start "$start"
        columns exponent,lehmer stdout >"from-${start%/*}"
    done
    expect_in from-2 "$LAST_LAW,"
    paste -d, from-4 from-10 from-2 | awk -F, '
        $4 != $2 * (-1) ^ (($1 + 1) * ($1 + 3) / 8) { print $1, "from 10" }
        $6 != (-1) ^ (($1 - 1) / 2) { print $1, "from 2/3" }' >exceptions
    expect_same exceptions <(printf '5 from 10\n5 from 2/3\n')
}

run_tests
