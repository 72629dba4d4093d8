#!/usr/bin/env bash
# What a user sees when the hardware errs. See tests/faults/environment.c for LLSWEEP_FAULT.
source "$(dirname "$0")/../lib.sh"

# run_faulty FAULT ARGUMENT...
run_faulty() {
    run env "LLSWEEP_FAULT=$1" "$BUILD/llsweep_faulty" "${@:2}"
}

test_the_self_test_passes_on_every_instruction_set() {
    run "$LLSWEEP" selftest
    expect_status 0
    expect_equal "$(awk '$2 == "ok" { print $1 }' stdout)" "$(echo gmp && instruction_sets)"
}

test_the_self_test_fails_on_a_broken_engine() {
    run_faulty flip,3,100 selftest
    expect_status 1
    expect_stdout FAILED
    expect_stderr "self-test failed"
}

test_the_self_test_fails_if_trial_factoring_misses_a_factor() {
    run env LLSWEEP_BLIND_TRIAL=58 "$BUILD/llsweep_faulty" selftest
    expect_status 1
    expect_stdout "generic: trial factoring of F27: it missed 231292694251438081"
    expect_equal "$(awk '$2 == "FAILED" { print $1 }' stdout)" "$(instruction_sets)"
}

test_an_error_is_mended_and_counted_and_its_host_named() {
    local kind
    for kind in zero nan; do
        run_faulty "$kind,5000" sweep 9697
        expect_status 0
        expect_equal "$(columns verdict,res64,errors stdout)" composite,A23DAD2328692889,1
        expect_stderr "$(uname -n)"
    done
}

test_roundoff_leads_to_a_longer_transform() {
    local usual
    usual=$("$LLSWEEP" sweep 9689 --engine fft 2>stderr | columns fft_length)
    run_faulty roundoff,5000 sweep 9689 --engine fft
    expect_equal "$(columns verdict,errors stdout)" prime,1
    (($(columns fft_length stdout) > usual)) || fail "the transform is no longer than $usual"
}

test_a_test_that_keeps_failing_gets_no_verdict() {
    run_faulty zero,1000,0,1000 sweep 127,9689 --order ascending -o table.csv
    expect_status 1
    expect_stderr M9689
    expect_equal "$(columns number,verdict table.csv)" M127,prime

    run_faulty zero,1000,0,1000 test 9689
    expect_status 1
    expect_stderr "no verdict"
    expect_equal "$(cat stdout)" ""
}

test_the_released_program_has_no_seam() {
    run env LLSWEEP_FAULT=zero,100 "$LLSWEEP" sweep 521
    expect_equal "$(columns verdict,errors stdout)" prime,0
    expect_not_in "$LLSWEEP" LLSWEEP_FAULT
}

run_tests
