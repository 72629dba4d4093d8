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

# figure LABEL: the first number on that line of the forecast.
figure() {
    sed -n "s/^$1[a-z ]*\([0-9,.]*\).*/\1/p" stdout | tr -d ,
}

test_it_prices_only_what_the_table_lacks() {
    run "$LLSWEEP" plan 2-5000 -o t.csv
    expect_stdout "669, from 2 to 4999"
    [[ ! -e t.csv ]]
    "$LLSWEEP" sweep 2-4000 -o t.csv 2>stderr
    cp t.csv before.csv
    run "$LLSWEEP" plan 2-5000 -o t.csv
    expect_stdout "Already done      550, in t.csv"
    expect_stdout "119, from 4001 to 4999"
    run "$LLSWEEP" plan 2-4000 -o t.csv
    expect_stdout "t.csv has all that is asked for"
    run "$LLSWEEP" plan 2-4000 --factor-bits 40 -o t.csv
    expect_stdout "Already done      18,"
    expect_stdout "Left to test      about 0"
    expect_stdout "Expected primes   0"
    run "$LLSWEEP" plan 2-4000 --start 10 -o t.csv
    expect_status 2
    expect_same t.csv before.csv
}

test_it_knows_that_the_ranks_of_a_node_team_up() {
    run "$LLSWEEP" plan 20996011 --ranks 16 --ranks-per-node 8
    expect_stdout "on 16 ranks, 50% busy"
    expect_equal "$(figure 'Ranks that help')" 8
    expect_stdout "--ntasks-per-node=8 "
    run "$LLSWEEP" plan 20996011 --ranks 16 --ranks-per-node 8 --threads 1
    expect_stdout "on 16 ranks, 6% busy"
    expect_equal "$(figure 'Worth asking for')" 1
}

test_it_plans_a_shard_and_fermat_numbers() {
    run "$LLSWEEP" plan 2-3000 --shard 1/3
    expect_equal "$(figure Exponents)" "$("$LLSWEEP" sweep 2-3000 --shard 1/3 2>/dev/null | sed 1d | wc -l)"
    run "$LLSWEEP" plan fermat 3-12 --test pepin --ranks-per-node=4
    expect_stdout "10, from 3 to 12"
    expect_stdout "sweep.sbatch fermat -o table.csv 3-12 --test pepin"
    expect_not_in stdout "ranks-per-node=4"
    run "$LLSWEEP" plan F14
    expect_stdout "sweep.sbatch fermat -o table.csv F14"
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
    for arguments in "" 100-10 "7 --ranks 0" "7 --ranks-per-node 0" "7 --shard 2/2" "fermat 32" "7 --pm1 x" "--from missing.txt"; do
        # shellcheck disable=SC2086 # several words
        run "$LLSWEEP" plan $arguments
        expect_status 2
        [[ -s stderr && ! -s stdout ]] || fail "no clean refusal of: $arguments"
    done
}

run_tests
