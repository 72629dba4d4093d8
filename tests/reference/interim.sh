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

# Each squaring is then a call of its own, and its subtraction rides on the next one's trip.
test_a_shifted_run_of_a_tiled_transform() {
    run_ranks 2 sweep 43765019 --iterations 100 --double-check
    expect_equal "$(columns exponent,iterations,res64,double_checked,errors stdout)" \
        "$(grep ^43765019,100, "$SHARED/reference/ll_interim.csv"),yes,0"
}

test_every_instruction_set() {
    local isa
    for isa in $(instruction_sets); do
        expect_residues 100 2000000 --isa "$isa"
    done
}

# expect_logged EXPONENTS ITERATIONS: the file `log` has every residue of the reference at those.
expect_logged() {
    grep -E "^($1),($2)," "$SHARED/reference/ll_interim.csv" | sort >expected
    [[ -s expected ]] || fail "the reference has none of them"
    expect_same <(awk '$4 == "iteration" { print substr($2, 2) "," $5 "," $7 }' log |
        grep -E "^($1),($2)," | sort -u) expected
}

test_residues_that_are_logged_in_lanes() {
    run "$LLSWEEP" sweep 22600-22700 44600-44700 --interim 100 --engine fft
    expect_status 0
    mv stderr log
    expect_logged '22679|44657' '100|1000|10000'
    # The lanes of a group reach each iteration together, so their lines are interleaved.
    (($(grep ' iteration ' log | head -n 16 | cut -d' ' -f2 | sort -u | wc -l) > 1)) ||
        fail "no test was in lanes"
}

test_residues_that_are_logged_on_a_team() {
    (($(nproc) >= 2)) || skip "it needs two cores"
    run_ranks 2 sweep 19800083 --iterations 1000 --interim 100
    mv stderr log
    expect_equal "$(columns threads stdout)" 2
    expect_logged 19800083 '100|1000'
}

test_residues_that_are_logged_across_a_resume() {
    local sweep=("$LLSWEEP" sweep 755737 --iterations 10000 --interim 100 --engine gmp -o t.csv)
    "${sweep[@]}" 2>log &
    wait_until grep -q "iteration 100 " log
    kill -s USR1 $!
    await $!
    expect_status 75
    "${sweep[@]}" --engine fft 2>>log
    expect_in log "resumes at iteration"
    expect_logged 755737 '100|1000|10000'
    expect_same <(awk '$4 == "iteration" && $3 == "ll" { print $5 }' log) <(seq 100 100 10000)
}

run_tests
