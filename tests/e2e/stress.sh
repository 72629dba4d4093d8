#!/usr/bin/env bash
# llsweep stress.
source "$(dirname "$0")/../lib.sh"

HOST=$(hostname)

test_a_sound_core_passes() {
    run "$LLSWEEP" stress --time-limit 1s
    expect_status 0
    expect_equal "$(columns rank,host,errors,speed,finding stdout)" "0,$HOST,0,1.00,ok"
    (($(columns squarings stdout) > 0))
    expect_not_in stderr --exclude
}

# The checked squarings cannot have taken longer than the run, and the smallest are the quickest.
test_it_gives_the_time_of_a_squaring() {
    local began=$SECONDS
    run "$LLSWEEP" stress --time-limit 1s
    columns l2_exponent,l2_ms,squarings stdout | awk -F, -v most=$((SECONDS + 1 - began)) '
        { exit !($1 > 10000 && $2 > 0 && $2 * $3 < 2000 * most) }' || fail "$(<stdout)"
}

test_a_faulty_rank_is_named_alone() {
    local stress=("$BUILD/llsweep_faulty" stress --time-limit 2s)
    run "${MPIRUN[@]}" -np 1 env SLURMD_NODENAME=n0 "${stress[@]}" : \
        -np 1 env SLURMD_NODENAME="n1;x" LLSWEEP_FAULT=flip,300,7 "${stress[@]}" : \
        -np 1 env SLURMD_NODENAME=n2 "${stress[@]}"
    expect_status 1
    expect_equal "$(columns rank,errors stdout | xargs)" "0,0 1,1 2,0"
    expect_stderr "on $HOST, rank 1: 1 error"
    expect_equal "$(grep -c ': [0-9]* error' stderr)" 1
    expect_stderr "sbatch --exclude="
    [[ $(grep -o 'exclude=.*' stderr) == *n1_x* ]]
}

test_so_is_a_frozen_one() {
    local stress=("$BUILD/llsweep_faulty" stress --time-limit 1s --rank-timeout 2s)
    run "${MPIRUN[@]}" -np 1 "${stress[@]}" : -np 1 env LLSWEEP_FAULT=hang,300 "${stress[@]}"
    expect_status 1
    expect_equal "$(columns finding stdout | xargs)" "ok silent"
}

test_a_signal_ends_it_early_with_its_table() {
    "${MPIRUN[@]}" -np 2 "$LLSWEEP" stress --progress bar >stdout 2>stderr &
    wait_until grep -q "burning in" stderr
    kill -s USR1 $!
    await $!
    expect_status 0
    expect_equal "$(columns rank,errors stdout | xargs)" "0,0 1,0"
}

test_it_keeps_within_the_memory_that_it_has() {
    run prlimit --as=80000000 "$LLSWEEP" stress --time-limit 1s
    expect_status 0
}

test_bad_usage_is_refused() {
    run "$LLSWEEP" stress 10m
    expect_status 2
    run "$LLSWEEP" stress --time-limit soon
    expect_status 2
}

run_tests
