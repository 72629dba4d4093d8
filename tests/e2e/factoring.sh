#!/usr/bin/env bash
# --factor, --factor-bits and --pm1, as a user runs them.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty

primes_of() {
    columns number,verdict "$1" | grep ',prime$'
}

test_small_numbers_show_their_smallest_factors() {
    run "$LLSWEEP" sweep 11,13,15,23 --factor
    expect_status 0
    expect_stdout M11,11,composite,,trial,,,,23,4,
    expect_stdout M13,13,prime,0000000000000000,ll,4,11,1,,4,
    expect_stdout M15,15,composite,,algebraic,,,,7,5,
    expect_stdout M23,23,composite,,trial,,,,47,7,
    run "$LLSWEEP" fermat 4-6 --factor-bits 80
    expect_status 0
    expect_equal "$(columns verdict,factor stdout | xargs)" "prime, composite,641 composite,274177"
}

test_pm1_takes_one_bound_or_two() {
    run "$LLSWEEP" sweep 257 --pm1 120k
    expect_stdout M257,257,composite,,pm1,,,,1155685395246619182673033,
    run "$LLSWEEP" sweep 257 --pm1 120k,120k
    expect_equal "$(columns verdict,test,factor stdout)" composite,ll,
}

test_a_search_finds_the_primes_of_a_plain_sweep_on_any_engine_and_ranks() {
    local search=(sweep 2-5000 --factor --pm1 "100,3000")
    run "$LLSWEEP" sweep 2-5000 -o plain.csv
    run "$LLSWEEP" "${search[@]}" --engine gmp -o gmp.csv
    run_ranks 2 "${search[@]}" --engine fft -o fft.csv
    expect_status 0
    expect_same_mathematics gmp.csv fft.csv
    expect_in fft.csv ,pm1,
    expect_equal "$(primes_of fft.csv)" "$(primes_of plain.csv)"
    run "$LLSWEEP" verify fft.csv --covers 2-5000 --against plain.csv
    expect_status 0

    run "$LLSWEEP" sweep 2-5000 -o fft.csv
    expect_stderr "$(columns factor fft.csv | grep -c .) rows have a factor and no residue"
}

# Below 2^10, only M11, M23, M29 and M37 have a factor.
test_a_deeper_search_says_how_many_factors_it_found() {
    run "$LLSWEEP" sweep 2-41 -o table.csv
    run "$LLSWEEP" sweep 2-41 --factor-bits 10 -o table.csv
    expect_stderr "4 numbers got a new factor in this run"
}

# expect_resumed STEPS FACTOR ARGUMENT...: runs that each stop after so many steps, which are too
# few for the search, find the factor.
expect_resumed() {
    local runs=0
    status=75
    while ((status == 75 && runs++ < 200)); do
        run env LLSWEEP_FAULT="stop,$1" "$FAULTY" sweep "${@:3}" -o table.csv
    done
    expect_status 0
    ((runs > 1)) || fail "it was never stopped"
    expect_equal "$(columns factor table.csv)" "$2"
    [[ ! -e table.csv.checkpoints ]] || fail "checkpoints were left behind"
}

test_trial_factoring_goes_on_where_it_was_stopped() {
    echo Factor=100523,45,48 >worktodo.txt
    expect_resumed 1000 265722819270463 --from worktodo.txt
}

test_pm1_goes_on_where_it_was_stopped() {
    expect_resumed 20000 1212966745149912607 12253 --pm1 761,200M --engine fft --memory 8M
}

test_worktodo_lines_search_without_testing() {
    printf '%s\n' Factor=11,5,10 Factor=127,1,30 Pminus1=1,2,67,-1,3000,0 Pfactor=1,2,4423,-1,30,2 >worktodo.txt
    run "$LLSWEEP" sweep --from worktodo.txt
    expect_status 0
    expect_equal "$(columns verdict,test,factor stdout | xargs)" \
        "composite,trial,89 composite,pm1,193707721 undecided,trial, undecided,pm1,"
}

test_bad_depths_are_refused() {
    local option
    for option in --factor-bits={0,97,x,} --pm1={1,abc,,1e10,1.5,"1000,","1000,999","50,000","1,100,200"}; do
        run "$LLSWEEP" sweep 11 "$option" -o table.csv
        expect_status 2
        expect_stderr "${option%%=*}"
        [[ ! -e table.csv ]] || fail "$option made a table"
    done
}

run_tests
