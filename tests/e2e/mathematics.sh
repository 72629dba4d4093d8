#!/usr/bin/env bash
# The commands for one number at a time, start values in a sweep, and the library.
source "$(dirname "$0")/../lib.sh"

# expect_refusal TEXT ARGUMENT...
expect_refusal() {
    run "$LLSWEEP" "${@:2}"
    expect_status 2
    expect_stderr "$1"
    [[ ! -s stdout ]] || fail "a refusal printed a result"
}

test_a_prime_is_described() {
    run "$LLSWEEP" test 2^127-1
    expect_status 0
    expect_stdout "M127 = 2^127-1 is prime."
    expect_stdout "Digits:         39"
    expect_stdout "Lehmer symbol:  +1"
}

test_the_trace_of_m11() {
    run "$LLSWEEP" test 11 --trace
    expect_status 0
    expect_equal "$(sed -n 's/^s(.*) = //p' stdout | xargs)" "4 14 194 788 701 119 1877 240 282 1736"
    expect_stdout "is composite"
    expect_stdout 00000000000006C8
}

test_long_terms_are_cut_short() {
    run "$LLSWEEP" test 9697 --trace
    expect_stdout "s(9695) = 0x...A23DAD2328692889"
    expect_equal "$(grep -c '^s(' stdout)" 9696
}

test_other_ways_to_a_verdict() {
    run "$LLSWEEP" test 15
    expect_stdout "Factor:         7"
    run "$LLSWEEP" test 23 --factor-bits 20
    expect_stdout "Factor:         47"
    run "$LLSWEEP" test 521 --test prp --factor
    expect_stdout "is prime"
    expect_stdout "then a Lucas-Lehmer proof"
    run "$LLSWEEP" test 9697 --double-check
    expect_stdout "A23DAD2328692889, double-checked"
    run "$LLSWEEP" test 22679 --iterations 100
    expect_stdout undecided
    expect_stdout 27F79B322B31FDA9
}

test_bad_tests_are_refused() {
    expect_refusal "one exponent" test
    expect_refusal "one exponent" test 11 13
    expect_refusal abc test abc
    expect_refusal "not valid for M13" test 13 --start 3
    expect_refusal "not '1/3'" test 13 --start 1/3
    expect_refusal "--start is for --test ll" test 13 --test prp --start 10
    expect_refusal "ll or prp" test 13 --test pepin
    expect_refusal "--iterations" test 13 --iterations 0
    (ulimit -v 1000000 && expect_refusal "of memory" test 4294967291)
}

test_an_invalid_start_gives_no_verdict_in_a_sweep() {
    run "$LLSWEEP" sweep 3-20 --start +03
    expect_status 0
    expect_equal "$(columns exponent,verdict,start stdout | xargs)" \
        "3,prime,3 5,undecided,3 7,prime,3 11,composite,3 13,undecided,3 17,undecided,3 19,prime,3"
    expect_stderr Jacobi
    expect_refusal "not valid for M13" sweep 13 --start 3
}

test_lucas() {
    run "$LLSWEEP" lucas 0 1 2 4 5 9 15 007 209 221
    expect_status 0
    expect_equal "$(xargs <stdout)" "n,verdict,P 0,composite, 1,composite, 2,probable-prime, \
4,composite, 5,probable-prime,4 9,composite, 15,composite, 7,probable-prime,3 \
209,probable-prime,4 221,composite,4"
}

test_lucas_reads_a_list_as_windows_saves_it() {
    printf '\xef\xbb\xbfn\r\n# two primes\r\n\r\n 7 \r\n1%0999d' 7 >list
    run "$LLSWEEP" lucas <list
    expect_status 0
    expect_equal "$(columns verdict stdout | xargs)" "probable-prime probable-prime"
}

test_lucas_refuses_what_is_no_number() {
    expect_refusal "'-7'" lucas 5 -7
    expect_refusal "no number" lucas
    printf '5\n1,279\n' >list
    expect_refusal "'1,279'" lucas - <list
    expect_stderr "line 2"
}

test_perfect() {
    local p
    for p in 2 3 5 7 13; do
        "$LLSWEEP" perfect "$p" --decimal 2>/dev/null
    done >numbers
    expect_equal "$(xargs <numbers)" "6 28 496 8128 33550336"

    local digits
    digits=$("$LLSWEEP" perfect 9689 --decimal 2>/dev/null)
    run "$LLSWEEP" perfect M9689
    expect_stdout "5834 digits: ${digits:0:20}...${digits: -20}"
    expect_stdout "known Mersenne prime number 21"
}

test_perfect_needs_a_prime() {
    expect_refusal "Lucas-Lehmer test shows it to be composite" perfect 11
    expect_refusal "its exponent is" perfect 1e9
    expect_refusal "published searches" perfect 100000007
}

test_the_library_exports_only_its_own_names() {
    run "$BUILD/example_primes"
    expect_status 0
    expect_stdout "M13 is prime, so 33550336 is perfect"
    expect_stdout "F5 is composite, with residue 00000000009D894F"
    expect_same <(nm -D --defined-only "$BUILD/libllsweep.so" | awk '{ print $3 }' | sort) \
        <(grep -o 'llsweep_[a-z_]*(' "$ROOT/include/llsweep.h" | tr -d '(' | sort)
}

run_tests
