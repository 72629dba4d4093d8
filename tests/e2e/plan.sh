#!/usr/bin/env bash
# What plan says. How close its times are is for tests/bench/plan.sh.
source "$(dirname "$0")/../lib.sh"

test_it_counts_exponents_and_expected_primes() {
    run "$LLSWEEP" plan 100k-1M --ranks 64
    expect_status 0
    expect_stdout "68,906, from 100003 to 999983"
    expect_stdout "on 64 ranks"
    expect_stdout "sbatch --ntasks=64 --time="
    # Wagstaff's sum, over the primes that factor(1) lists.
    seq 100000 1000000 | factor | awk '
        FILENAME == "stdout" { if (/^Expected primes/) planned = $3; next }
        NF == 2 { sum += 1.781072 * log(($2 % 4 == 1 ? 6 : 2) * $2) / ($2 * log(2)) }
        END { print planned, sum; exit !(planned > 0.98 * sum && planned < 1.02 * sum) }' stdout - >both ||
        fail "planned and expected primes: $(cat both)"
}

test_the_sbatch_line_runs_the_same_sweep() {
    local list="it's a \$(list).txt"
    echo 107 >"$list"
    run "$LLSWEEP" plan --ranks=1000 '2^127-1' --from "$list" --test prp
    expect_status 0
    expect_stdout "Ranks that help   up to 2"
    # shellcheck disable=SC2317 # the line calls it
    sbatch() {
        [[ $3 == */sweep.sbatch ]] && "$LLSWEEP" sweep "${@:4}" 2>stderr
    }
    eval "$(grep '^sbatch' stdout)"
    expect_equal "$(columns number,test table.csv | xargs)" "M107,prp M127,prp"
}

test_sets_with_nothing_to_test() {
    run "$LLSWEEP" plan 24-28
    expect_status 0
    expect_stdout "nothing to sweep"
    run "$LLSWEEP" plan 4000000000
    expect_status 0
    expect_stdout "Core-hours        0.0000"
}

test_bad_input_is_refused() {
    local arguments
    for arguments in "" 100-10 "7 --ranks 0" "7 --pm1 x" "--from missing.txt"; do
        # shellcheck disable=SC2086 # several words
        run "$LLSWEEP" plan $arguments
        expect_status 2
        [[ -s stderr && ! -s stdout ]] || fail "no clean refusal of: $arguments"
    done
}

run_tests
