#!/usr/bin/env bash
# Ranks that freeze, stall or cannot work. freezes.sh does the same at random.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty
HOST=$(hostname)
LONG=1257787     # minutes of work
SET=19937-20100 # a few seconds of it, with GMP

# launch RANKS BAD_RANK PREFIX ARGUMENT...: starts a sweep into t.csv. Each rank leaves its process
# id in pid.RANK, and the bad one first runs the shell commands in PREFIX.
launch() {
    : >stderr
    # shellcheck disable=SC2016
    "${MPIRUN[@]}" -np "$1" sh -c 'echo $$ >pid.$OMPI_COMM_WORLD_RANK
        [ "$OMPI_COMM_WORLD_RANK" != "$0" ] || eval "$1"
        shift && exec "$@"' "$2" "$3" "$FAULTY" sweep -o t.csv "${@:4}" >stdout 2>stderr &
    last_command="sweep ${*:4}"
}

freeze_when_at_work() {
    wait_until grep -q "to do, on" stderr
    kill -s STOP "$(<"pid.$1")"
}

expect_the_whole_table() {
    await $!
    expect_status 0
    expect_same_mathematics t.csv <("$LLSWEEP" sweep "$@" 2>/dev/null)
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
}

test_the_work_of_a_frozen_rank_goes_to_the_others() {
    launch 3 1 true $SET --engine gmp --rank-timeout 1s --checkpoint-every 0.05s
    wait_until compgen -G "t.csv.checkpoints/*/*.prev" >/dev/null
    freeze_when_at_work 1
    expect_the_whole_table $SET
    expect_stderr "on $HOST, rank 1: it has been silent"
    expect_stderr "sbatch --exclude=${HOST%%.*}"
}

test_a_stalled_computation_goes_on_elsewhere_from_its_checkpoint() {
    local fault
    for fault in hang spin; do
        rm -f t.csv
        launch 2 0 "export LLSWEEP_FAULT=$fault,15000" 23209 --engine gmp --rank-timeout 1s \
            --checkpoint-every 0.01s
        expect_the_whole_table 23209
        expect_stderr "on $HOST, rank 0: its computing has stalled"
        expect_stderr "M23209 resumes at iteration"
    done
}

test_a_rank_that_wakes_works_again() {
    launch 2 1 "export LLSWEEP_FAULT=hang,1000,1000" 19937-20200 --engine gmp --rank-timeout 0.5s
    expect_the_whole_table 19937-20200
    expect_stderr "on $HOST, rank 1: it works again"
    columns rank t.csv | grep -x 1 >/dev/null
}

has_rows() {
    (($(wc -l <t.csv) > $1))
}

# Each of four ranks gets a group, and rank 1 is held back in its own: the second from the top.
test_the_lanes_of_a_rank_that_falls_behind_are_split_among_idle_ranks() {
    seq 200000 201000 | factor | awk 'NF == 2 && ++count <= 32 { print $2 }' >list
    sed -n 17,24p list >group
    "${MPIRUN[@]}" -np 4 "${NOTE_PID[@]}" "$LLSWEEP" sweep --from list --iterations 40000 -o t.csv \
        --checkpoint-every 0.1s 2>stderr &
    wait_until compgen -G "t.csv.checkpoints/M$(tail -n 1 group)/*.ckpt" >/dev/null
    kill -s STOP "$(<pid.1)"
    wait_until has_rows 24
    kill -s CONT "$(<pid.1)"
    await $!
    expect_status 0
    expect_stderr "resumes at iteration"
    sed -n '1p; 18,25p' t.csv >group.csv
    expect_same_mathematics group.csv <("$LLSWEEP" sweep --from group --iterations 40000 2>/dev/null)
    (($(columns rank group.csv | sort -u | wc -l) >= 3))
}

test_a_long_gcd_is_no_stall() {
    run "$LLSWEEP" sweep 20996011 --pm1 2,2 --iterations 1 --rank-timeout 0.4s
    expect_status 0
    expect_not_in stderr stalled
}

test_a_lone_process_that_stalls_ends_by_itself() {
    run env LLSWEEP_FAULT=hang,2000 "$FAULTY" sweep 13,9689 --order ascending --rank-timeout 0.5s
    expect_status 75
    expect_stdout M13,13,prime
    expect_stderr "on $HOST, rank 0: its computing has stalled"
}

test_a_job_that_is_suspended_whole_loses_no_rank() {
    launch 2 1 true $SET --engine gmp --rank-timeout 1s
    freeze_when_at_work 0
    freeze_when_at_work 1
    sleep 2
    kill -s CONT "$(<pid.1)" "$(<pid.0)"
    expect_the_whole_table $SET
    expect_not_in stderr warning:\ on
}

# These three wait for ten seconds or more whatever the options, so they wait side by side.
test_no_wait_for_a_frozen_rank_is_endless() {
    local case pid pids=()
    for case in at_a_stop for_the_root at_the_start; do
        mkdir $case
        (cd $case && $case) &
        pids+=($!)
    done
    for pid in "${pids[@]}"; do
        wait "$pid"
    done
}

at_a_stop() {
    launch 2 1 true 756839,$LONG --time-limit 2s
    freeze_when_at_work 1
    await $!
    expect_status 75
    expect_stderr "on $HOST, rank 1: it has been silent"
    expect_stderr "stopped at the time limit with 2 numbers left"
    [[ -d t.csv.checkpoints/M$LONG ]]
}

for_the_root() {
    launch 2 1 true $LONG,1398269 --rank-timeout 1s --engine gmp
    wait_until grep -q "done, 2 left" stderr
    freeze_when_at_work 0
    await $!
    expect_status 75
    expect_stderr "rank 0 on $HOST has been silent"
    [[ -d t.csv.checkpoints/M$LONG ]]
}

at_the_start() {
    # shellcheck disable=SC2016
    launch 2 1 'kill -s STOP $$' 11 --rank-timeout 1s
    await $!
    expect_status 75
    expect_stderr "some rank has not started"
}

test_a_rank_whose_checks_keep_failing_is_retired() {
    local options
    for options in "--test ll" "--test prp" --double-check; do
        rm -f t.csv
        # shellcheck disable=SC2086
        launch 3 1 "export LLSWEEP_FAULT=zero,500,0,1000000" 9000-9500 $options
        # shellcheck disable=SC2086
        expect_the_whole_table 9000-9500 $options
        expect_stderr "on $HOST, rank 1: M9"
        expect_stderr "the rank is retired"
        expect_equal "$(grep -c "is retired" stderr)" 1
    done
}

# Half of these flips pass the Jacobi check, so the rank writes wrong rows before it is found out.
test_the_rows_that_it_has_written_are_checked_again() {
    local bit outvoted=0
    "$LLSWEEP" sweep 4000-5000 >right.csv 2>stderr
    for bit in 1 2 3 4 5 6; do
        rm -f t.csv*
        launch 3 1 "export LLSWEEP_FAULT=flip,1000,$((bit * 100)),1000000" 4000-5000 --engine gmp
        await $!
        expect_status 0
        expect_stderr "the rank is retired"
        expect_same_mathematics t.csv right.csv
        ! grep -q "rank 1, gave the wrong residue" stderr || outvoted=$((outvoted + 1))
    done
    ((outvoted > 0)) || fail "no wrong row was ever written"
}

# One flip in every few tests, which is never five failures running.
test_so_are_those_of_a_rank_that_errs_now_and_then() {
    launch 3 1 "export LLSWEEP_FAULT=flip,15000,0,1000000" 4000-6000 --engine gmp
    await $!
    expect_status 0
    expect_not_in stderr "retired"
    expect_stderr "rank 1, gave the wrong residue"
    expect_same_mathematics t.csv <("$LLSWEEP" sweep 4000-6000 2>/dev/null)
    expect_stderr "llsweep: $(($(wc -l <t.csv) - 1)) rows in"
}

test_its_checkpoints_of_a_lucas_lehmer_test_are_not_trusted() {
    launch 2 0 "export LLSWEEP_FAULT=zero,20000,0,1000" 23209 --engine gmp --checkpoint-every 0.01s
    expect_the_whole_table 23209
    expect_stderr "comes from a rank whose checks kept failing"
}

test_a_number_that_fails_everywhere_costs_no_rank() {
    LLSWEEP_FAULT=zero,5000,0,1000000 launch 2 1 true 13,9689
    await $!
    expect_status 1
    expect_stderr "1 number got no row"
    expect_not_in stderr --exclude
    expect_equal "$(columns number t.csv)" M13
}

test_a_rank_that_runs_out_of_memory_is_retired() {
    launch 2 1 "export LLSWEEP_FAULT=greed,100" 9000-9500
    expect_the_whole_table 9000-9500
    expect_stderr "on $HOST, rank 1: out of memory"

    run env LLSWEEP_FAULT=greed,100 "$FAULTY" test 9689
    expect_status 1
    expect_stderr "more bytes were needed (on $HOST, rank 0)"
}

test_so_is_one_that_has_too_little_from_the_start() {
    launch 2 0 "ulimit -d 150000" 100000007 --iterations 5
    expect_the_whole_table 100000007 --iterations 5
    expect_stderr "on $HOST, rank 0: M100000007 needs"
    expect_equal "$(columns rank t.csv)" 1
}

test_and_one_that_cannot_write_checkpoints() {
    launch 2 1 "mkdir own && cd own && touch t.csv.checkpoints" 34000-34032 --engine gmp
    expect_the_whole_table 34000-34032
    expect_stderr "on $HOST, rank 1: cannot write checkpoints in t.csv.checkpoints"
}

test_a_folder_that_no_rank_can_write_fails_before_the_first_checkpoint() {
    touch t.csv.checkpoints
    launch 2 1 true 756839,$LONG --checkpoint-every 1h
    await $!
    expect_status 1
    expect_stderr "cannot write checkpoints in t.csv.checkpoints: Not a directory (on $HOST, rank"
}

# Wherever the line between the two lies.
test_a_limit_on_memory_either_refuses_at_once_or_is_enough() {
    local kilobytes statuses=''
    for kilobytes in 60000 80000 100000 120000 140000 160000 200000; do
        run prlimit --as=$((kilobytes * 1024)) "$LLSWEEP" sweep 30000001 --iterations 30
        statuses+=$status
        ((status == 0)) || expect_stderr "(on $HOST, rank 0)"
    done
    [[ $statuses =~ ^2+0+$ ]] || fail "the statuses were $statuses"

    run prlimit --as=$((330000 * 1024)) "$LLSWEEP" bench 1000000007
    expect_status 2
    expect_stderr "M1000000007 needs"
}

run_tests
