#!/usr/bin/env bash
# What `bench` prints, but not how fast anything is.
source "$(dirname "$0")/../lib.sh"

test_a_row_for_every_engine_and_instruction_set() {
    run "$LLSWEEP" bench 9689 --milliseconds 1 --csv
    expect_status 0
    expect_same <(columns number,engine,isa stdout) \
        <(echo M9689,gmp, && instruction_sets | xargs printf 'M9689,fft,%s\n')
    expect_equal "$(columns microseconds stdout | awk '!($1 > 0)')" ""
}

test_options_narrow_the_rows() {
    run "$LLSWEEP" bench 21701 F15 --engine fft --isa generic --lone --milliseconds 1 --csv
    expect_same <(columns number,isa,lanes stdout) <(printf '%s,generic,1\n' M21701 F15)
}

test_the_table_is_for_people() {
    run "$LLSWEEP" bench 127 --milliseconds 1
    expect_stdout "fft_length  microseconds"
    expect_stdout "M127         gmp"
}

test_bad_input_is_refused() {
    local words
    for words in abc 1 F32 "--milliseconds 0" "--engine abacus"; do
        # shellcheck disable=SC2086 # an option and its value
        run "$LLSWEEP" bench $words
        expect_status 2
    done
}

run_tests
