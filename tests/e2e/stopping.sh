#!/usr/bin/env bash
# Signals, time limits and checkpoints.
source "$(dirname "$0")/../lib.sh"

LONG=1257787 # minutes of work

# saved_iteration EXPONENT: 0 if there is no checkpoint.
saved_iteration() {
    cat t.csv.checkpoints/M"$1"/*.ckpt 2>/dev/null |
        awk '/^iteration [0-9]+$/ { n = $2 } END { print n + 0 }' || true
}

has_saved_past() {
    (($(saved_iteration "$1") > $2))
}

# Sets $seen, since a second look might fall between the two renames of a save.
has_saved_other_than() {
    seen=$(saved_iteration "$1")
    ((seen != 0 && seen != $2))
}

# stop_when COMMAND...: signals the last background job once the command succeeds.
stop_when() {
    wait_until "$@"
    kill -s USR1 $!
    await $!
    expect_status 75
}

test_each_signal_saves_and_the_next_run_goes_on() {
    local signal saved=0
    for signal in USR1 TERM INT HUP XCPU USR2; do
        env --default-signal=HUP "$LLSWEEP" sweep $LONG -o t.csv --checkpoint-every 0.01s 2>stderr &
        wait_until has_saved_other_than $LONG "$saved"
        ((seen > saved)) || fail "the test began again"
        wait_until has_saved_past $LONG 3000
        kill -s $signal $!
        await $!
        expect_status 75
        expect_stderr "stopped by the signal $signal with 1 number left"
        ((saved == 0)) || expect_stderr "M$LONG resumes at iteration $saved of"
        saved=$(saved_iteration $LONG)
    done
}

test_under_nohup_a_hangup_changes_nothing() {
    nohup "$LLSWEEP" sweep $LONG -o t.csv --checkpoint-every 0.01s >stdout 2>stderr &
    wait_until has_saved_past $LONG 0
    kill -s HUP $!
    stop_when has_saved_past $LONG $(($(saved_iteration $LONG) + 5000))
    expect_stderr "stopped by the signal USR1"
}

test_messages_that_nobody_reads_cost_no_work() {
    status=0
    "$LLSWEEP" sweep $LONG -o t.csv --progress bar --time-limit 0.6s 2> >(true) || status=$?
    expect_status 75
    has_saved_past $LONG 0
}

test_only_the_root_goes_through_the_checkpoints_at_the_end() {
    mkdir -p t.csv.checkpoints/M{1000000..1000099}/other
    run strace -f -o calls -e trace=rmdir,unlinkat "${MPIRUN[@]}" -np 4 "$LLSWEEP" sweep \
        19937-20100 -o t.csv --engine gmp --checkpoint-every 0.01s
    expect_status 0
    expect_equal "$(columns rank t.csv | sort -u | wc -l)" 4
    expect_equal "$(grep -c 'checkpoints/M10000.."' calls)" 100
}

test_a_checkpoint_with_a_wrong_verified_term_is_named_and_set_aside() {
    local folder=t.csv.checkpoints/M19997
    mkdir -p $folder
    # Both terms are 2, which a state that was zeroed comes to. gzip makes the checksum.
    printf '%s\n' "llsweep checkpoint 1" "number M19997" "test ll" "pass 0" "settings start=4" \
        "iteration 9016" "total 19995" "errors 0" "max_roundoff 0" "seconds 1" \
        "counters 9016 4508 0 0" "residue_bytes 8 8 0 0" "" >body
    printf '\2\0\0\0\0\0\0\0%.0s' 1 2 >>body
    printf '\ncrc32 %s\n' "$(gzip <body | tail -c 8 | od -An -N4 -tx4 | tr -d ' ' | tr a-f A-F)" |
        cat body - >$folder/ll-0-AD9F1072.ckpt
    run "$LLSWEEP" sweep 19997 -o t.csv
    expect_status 0
    expect_stderr "wrong, and is set aside as $folder/ll-0-AD9F1072.ckpt.bad"
    expect_same_mathematics t.csv <("$LLSWEEP" sweep 19997 2>/dev/null)
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
}

test_a_signal_to_one_rank_saves_the_work_of_all() {
    local sweep=("$LLSWEEP" sweep "216091,216103" --engine gmp -o t.csv --progress bar)
    "${MPIRUN[@]}" -np 1 "${sweep[@]}" : \
        -np 1 sh -c 'echo $$ >pid; exec "$@"' sh "${sweep[@]}" 2>stderr &
    wait_until grep -qs ' 0\.[2-9]%\| [1-9]\.[0-9]%' stderr
    kill -s USR1 "$(<pid)"
    await $!
    expect_status 75
    has_saved_past 216103 0
    has_saved_past 216091 0
}

test_term_to_mpirun_leaves_checkpoints() {
    "${MPIRUN[@]}" -np 2 "$LLSWEEP" sweep 756839,$LONG -o t.csv --progress bar 2>stderr &
    wait_until grep -qs ' 0\.[2-9]%\| [1-9]\.[0-9]%' stderr
    kill -s TERM $!
    await $!
    has_saved_past $LONG 0
    has_saved_past 756839 0
}

# finish_in_slices ARGUMENT...: runs with a time limit, each a little longer, until all is done.
finish_in_slices() {
    local limit stops=0
    for ((limit = 3; ; limit++)); do
        run "$LLSWEEP" "$@" -o t.csv --time-limit "$((limit / 100)).$(printf %02d $((limit % 100)))s"
        ((status == 75)) || break
        expect_stderr "stopped at the time limit"
        stops=$((stops + 1))
    done
    expect_status 0
    ((stops > 0)) || fail "it never stopped"
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
    "$LLSWEEP" "$@" -o unbroken.csv 2>stderr
    expect_same_mathematics t.csv unbroken.csv
}

test_many_short_runs_give_the_table_of_one() {
    finish_in_slices sweep 21500-21900
}

test_so_they_do_with_factoring_and_double_checks() {
    finish_in_slices sweep 21500-21900 --factor --double-check
}

test_a_stop_between_the_runs_of_a_double_check_keeps_the_first() {
    "$LLSWEEP" sweep 44497 -o t.csv --engine gmp --double-check --checkpoint-every 0.1s 2>stderr &
    stop_when compgen -G "t.csv.checkpoints/M44497/ll-1-*.ckpt" >/dev/null
    grep -qax "iteration 4449[45]" t.csv.checkpoints/M44497/ll-0-*.ckpt
    run "$LLSWEEP" sweep 44497 -o t.csv --double-check
    expect_equal "$(columns verdict,double_checked t.csv)" prime,yes
}

test_checkpoints_go_when_their_row_is_there_and_not_before() {
    "$LLSWEEP" sweep 44497 -o t.csv --engine gmp --checkpoint-every 0.05s 2>stderr &
    stop_when has_saved_past 44497 0
    cp -r t.csv.checkpoints kept
    "$LLSWEEP" sweep 2-100 -o t.csv 2>stderr
    has_saved_past 44497 0
    "$LLSWEEP" sweep 44497 -o t.csv 2>stderr
    [[ ! -e t.csv.checkpoints ]]

    # As if a kill had come between the row and the removal.
    mv kept t.csv.checkpoints
    "$LLSWEEP" sweep 44497 -o t.csv 2>stderr
    [[ ! -e t.csv.checkpoints ]]
}

test_what_a_kill_left_of_a_first_save_goes_too() {
    "$LLSWEEP" sweep 11 -o t.csv 2>stderr
    mkdir -p t.csv.checkpoints/{M11,M13}
    touch t.csv.checkpoints/{M11,M13}/ll-0-00000000.new
    "$LLSWEEP" sweep 11,13 -o t.csv 2>stderr
    [[ ! -e t.csv.checkpoints ]]
}

test_a_checkpoint_that_cannot_be_written_is_a_failure() {
    run prlimit --fsize=20000 "$LLSWEEP" sweep $LONG -o t.csv --checkpoint-every 0.1s
    expect_status 1
    expect_stderr "t.csv.checkpoints"
    expect_stderr "File too large"
}

test_a_table_that_cannot_grow_is_a_failure_and_stays_whole() {
    run prlimit --fsize=20000 "$LLSWEEP" sweep 2-3000 -o t.csv
    expect_status 1
    expect_stderr "File too large"
    "$LLSWEEP" sweep 2-3000 -o t.csv 2>stderr
    expect_same_mathematics t.csv <("$LLSWEEP" sweep 2-3000 2>/dev/null)
}

test_a_stop_without_a_table_prints_the_rows_so_far() {
    "$LLSWEEP" sweep 13,$LONG --order ascending >stdout 2>stderr &
    stop_when grep -q "M13 is prime" stderr
    expect_stdout M13,13,prime
    expect_stderr "only a run with -o can be resumed"
}

test_it_stops_before_its_slurm_job_ends() {
    run env SLURM_JOB_END_TIME=$(($(date +%s) + 5)) "$LLSWEEP" sweep $LONG -o t.csv
    expect_status 75
    expect_stderr "before the end of the Slurm job"

    cat >squeue <<'END'
#!/bin/sh
echo "$SLURM_TIME_FORMAT $*" >asked
echo $(($(date +%s) + 5))
END
    chmod +x squeue
    run env PATH="$PWD:$PATH" SLURM_JOB_ID=70 SLURM_ARRAY_JOB_ID=70 SLURM_ARRAY_TASK_ID=3 \
        "$LLSWEEP" sweep $LONG -o t.csv 2>stderr
    expect_status 75
    expect_stderr "before the end of the Slurm job"
    expect_equal "$(<asked)" "%s -h -j 70_3 -o %e"
}

# strace makes every lock fail, as some file systems do.
test_without_locks_a_running_sweep_is_still_known() {
    local lockless=(strace -f -o /dev/null -e trace=fcntl -e inject=fcntl:error=ENOLCK -P "$PWD/t.csv")
    local pid
    touch t.csv
    "${lockless[@]}" "$LLSWEEP" sweep $LONG -o t.csv 2>first &
    wait_until grep -qs running t.csv.progress
    pid=$(awk '$1 == "running" { print $2 }' t.csv.progress)
    expect_in first "cannot lock"
    run "$LLSWEEP" status t.csv
    expect_stdout "t.csv: running"
    run "$LLSWEEP" sweep 11 -o t.csv
    expect_status 2
    expect_stderr "in use by another llsweep"

    kill -s KILL "$pid"
    await $! 2>/dev/null
    run "$LLSWEEP" status t.csv
    expect_stdout "t.csv: stopped"
    # A child that has ended, of a parent that never asks.
    sh -c 'sleep 0.1 & echo $! >zombie && exec sleep 100' &
    wait_until test -s zombie
    wait_until grep -q ') Z' "/proc/$(<zombie)/stat"
    sed -i "s/^running [0-9]*/running $(<zombie)/" t.csv.progress
    run "$LLSWEEP" status t.csv
    expect_stdout "t.csv: stopped"
    sed -i 's/^running .*/running 1 another-node/' t.csv.progress
    run "$LLSWEEP" status t.csv
    expect_stdout "t.csv: running"
    sed -i "s/^written .*/written $(($(date +%s) - 100))/" t.csv.progress
    run "$LLSWEEP" status t.csv
    expect_stdout "t.csv: stopped"
}

test_a_silent_squeue_holds_nothing_up() {
    printf '#!/bin/sh\nexec sleep 1000\n' >squeue
    chmod +x squeue
    run env PATH="$PWD:$PATH" SLURM_JOB_ID=70 "$LLSWEEP" sweep $LONG --time-limit 0.5s
    expect_status 75
}

run_tests
