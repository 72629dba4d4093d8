#!/usr/bin/env bash
# The Lucas test of every number below a million.
source "$(dirname "$0")/../lib.sh"

test_the_primes_and_the_listed_composites_pass() {
    seq 0 999999 >numbers
    run "$LLSWEEP" lucas <numbers
    expect_status 0
    expect_equal "$(wc -l <stdout)" 1000001
    factor <numbers | awk 'NF == 2 { print $2 }' >primes
    columns n "$SHARED/reference/lucas_pseudoprimes.csv" >composites
    expect_same <(grep ,probable-prime, stdout | cut -d, -f1) <(sort -n primes composites)
}

run_tests
