#!/usr/bin/env bash
# Ranks that team up on one test. How much faster that is, is for tests/bench/teams.sh.
source "$(dirname "$0")/../lib.sh"

LARGE=20996011
FAULTY=$BUILD/llsweep_faulty

needs_two_cores() {
    (($(lscpu -p=core | sort -u | grep -vc '#') >= 2 && $(nproc) >= 2)) || skip "it needs two cores"
}

expect_as_on_one_core() {
    expect_status 0
    expect_same_mathematics "$1" <("$LLSWEEP" sweep "${@:2}" 2>/dev/null)
}

test_an_idle_rank_joins_in_however_the_ranks_are_bound() {
    local binding
    needs_two_cores
    "$LLSWEEP" sweep $LARGE --iterations 200 >alone.csv 2>stderr
    for binding in none core; do
        run mpirun -q --bind-to $binding -np 2 "$LLSWEEP" sweep $LARGE --iterations 200
        expect_same_mathematics stdout alone.csv
        expect_equal "$(columns threads stdout)" 2
    done
    expect_equal "$(columns threads alone.csv)" 1
}

test_it_joins_in_the_middle_when_its_own_work_ends() {
    needs_two_cores
    run_ranks 2 sweep 3021377,$LARGE --iterations 700 --test prp
    expect_as_on_one_core stdout 3021377,$LARGE --iterations 700 --test prp
    expect_equal "$(columns threads stdout | xargs)" "1 2"
}

# cpus_of_threads PID: the processor of each thread that is pinned to one, and runs.
cpus_of_threads() {
    grep -hE '^(State|Cpus_allowed_list)' /proc/"$1"/task/*/status 2>/dev/null |
        awk '/^State/ { state = $2; next } state == "R" { print $2 }' | sort -u | xargs
}

runs_on() {
    [[ $(cpus_of_threads "$(<pid.0)") == "$1" ]]
}

test_the_new_thread_runs_on_the_core_of_the_idle_rank() {
    needs_two_cores
    local cpus
    cpus=$(mpirun -q --bind-to core -np 2 "$LLSWEEP" topology | awk 'NR > 1 { print $6 }' | sort | xargs)
    mpirun -q --bind-to core -np 2 "${NOTE_PID[@]}" "$LLSWEEP" sweep $LARGE >stdout 2>stderr &
    wait_until grep -q "to do, on" stderr
    wait_until runs_on "$cpus"
    kill -s USR1 $!
    await $!
    expect_status 75
}

test_there_is_no_team_with_threads_1_or_on_a_shared_core() {
    run_ranks 2 sweep $LARGE --iterations 100 --threads 1
    expect_equal "$(columns threads stdout)" 1
    run taskset -c "$(awk '/^Cpus_allowed_list/ { print $2 + 0 }' /proc/self/status)" \
        "${MPIRUN[@]}" -np 2 "$LLSWEEP" sweep $LARGE --iterations 100
    expect_equal "$(columns threads stdout)" 1
}

test_a_lone_process_takes_one_core_unless_told_and_says_how() {
    needs_two_cores
    run "$LLSWEEP" sweep $LARGE --time-limit 0.1s
    expect_equal "$(grep -c -- "--threads all" stderr)" 1
    run "$LLSWEEP" sweep 9689
    expect_not_in stderr "--threads all"
    run "$LLSWEEP" sweep $LARGE --iterations 100 --threads all
    expect_equal "$(columns threads stdout)" "$(($(nproc) < 18 ? $(nproc) : 18))"
    expect_not_in stderr warning
}

test_seconds_are_those_of_all_its_cores() {
    run env LLSWEEP_FAULT=hang,20,500 "$FAULTY" sweep $LARGE --iterations 30 --threads 4 --no-pin
    columns threads,seconds stdout | awk -F, '{ exit !($1 == 4 && $2 >= 2) }'
}

# To the trial, two single ranks do 500 squarings a second, and a team of both does 1,000.
test_a_node_on_which_teams_get_more_done_works_in_teams() {
    needs_two_cores
    LLSWEEP_FAULT=crowd,1,4,1000000000 "${MPIRUN[@]}" -np 2 "$FAULTY" sweep 4000000-4000300 \
        -o t.csv --checkpoint-every 0.2s 2>stderr &
    wait_until compgen -G "t.csv.checkpoints/*/*.prev" >/dev/null
    kill -s USR1 $!
    await $!
    expect_status 75
    expect_stderr "teams get more done than single ranks, on 1 node"
    expect_equal "$(grep -ah '^counters' t.csv.checkpoints/*/*.ckpt | awk '{ print $6 }')" 2
}

run_tests
