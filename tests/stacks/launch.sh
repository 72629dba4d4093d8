#!/usr/bin/env bash
# Output, signals and frozen ranks under the mpirun of the MPI that $STACK names.
# PIPED_TABLES says how many tables in a row must be whole.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/stack.sh"

LONG=1257787 # minutes of work

# expect_whole_table CSV SET: as a process without MPI writes it, with GMP, to a file of its own.
expect_whole_table() {
    [[ -e exact.csv ]] || "$BUILD/llsweep" sweep "$2" --engine gmp -o exact.csv 2>exact.log
    expect_same_mathematics "$1" exact.csv
    expect_same <(awk -F, '{ print NF }' "$1") <(awk -F, '{ print NF }' exact.csv)
}

# Output

test_piped_tables_are_whole() {
    local count
    for ((count = 0; count < ${PIPED_TABLES:-10}; count++)); do
        run_ranks 2 sweep 2-1000
        expect_status 0
        expect_whole_table stdout 2-1000
    done
}

# Long names make lines that fill many of the launcher's blocks.
test_so_are_the_findings_of_certify() {
    local folder
    folder=$(printf 'x%.0s' {1..200})
    mkdir "$folder"
    "$BUILD/llsweep" sweep 100-1000 --proof -o "$folder/t.csv" 2>stderr
    run_ranks 2 certify "$folder/t.csv.proofs" --progress bar
    expect_status 0
    expect_same <(columns file,valid stdout) <(printf '%s,yes\n' "$folder"/t.csv.proofs/* | sort -V)
}

test_the_log_of_ucx_stays_out_of_the_results() {
    [[ $STACK != openmpi5 ]] || export OMPI_MCA_pml=^cm # so that it at least loads UCX
    export UCX_LOG_LEVEL=info
    run_ranks 2 sweep 2-1000
    expect_status 0
    expect_whole_table stdout 2-1000
    expect_stderr "UCX  INFO"
    run_ranks 2 stress --time-limit 0.1s
    expect_status 0
    expect_equal "$(cut -d, -f1 stdout | xargs)" "rank 0 1"
    run_ranks 2 topology
    expect_status 0
    expect_equal "$(awk '{ print $1 }' stdout | xargs)" "rank 0 1"
}

# The table is too large for the reader's pipe, and the reader is slower than the ten seconds in
# which MPI must otherwise have ended. That is long, so one stack stands for all.
if [[ $STACK == mpich ]]; then
    test_a_slow_reader_is_no_frozen_rank() {
        "${MPIRUN[@]}" -np 2 "$LLSWEEP" sweep 2-5000 2>stderr | (sleep 12 && cat >stdout)
        expect_whole_table stdout 2-5000
    }
fi

# Signals

# launch [COMMAND]... -- ARGUMENT...: starts a sweep on two ranks, each through the command.
launch() {
    local through=()
    while [[ $1 != -- ]]; do through+=("$1") && shift; done
    "${MPIRUN[@]}" -np 2 "${NOTE_PID[@]}" "${through[@]}" "$LLSWEEP" sweep "${@:2}" \
        >stdout 2>stderr &
    last_command="sweep ${*:2}"
}

test_a_stop_prints_the_rows_so_far_and_none_of_the_bar() {
    launch -- 2-1000,$LONG --progress bar
    wait_until grep -qs "168 done, 1 left" stderr
    kill -s USR1 $!
    await $!
    expect_status 75
    expect_whole_table stdout 2-1000
}

SAVING=("$LONG" -o t.csv --checkpoint-every 0.05s)

has_saved_since_the_mark() {
    [[ $(find t.csv.checkpoints -name '*.ckpt' -newer mark 2>/dev/null) ]]
}

await_a_save() {
    touch mark
    RUN_TIMEOUT=30 wait_until has_saved_since_the_mark
}

# expect_hangup_is_ignored PID...: a run that stops saves twice more at most.
expect_hangup_is_ignored() {
    kill -s HUP "$@"
    await_a_save && await_a_save && await_a_save && await_a_save
    kill -s USR1 "$1"
    await $!
    expect_status 75
    expect_stderr "stopped by the signal USR1"
}

test_a_hangup_stops_a_run() {
    launch env --default-signal=HUP -- "${SAVING[@]}"
    await_a_save
    kill -s HUP "$(<pid.1)"
    RUN_TIMEOUT=30 await $!
    expect_status 75
    expect_stderr "stopped by the signal HUP"
}

test_but_not_under_nohup() {
    launch env --ignore-signal=HUP -- "${SAVING[@]}"
    await_a_save
    expect_hangup_is_ignored "$(<pid.0)" "$(<pid.1)"
}

test_nor_a_lone_process_under_nohup() {
    nohup "$LLSWEEP" sweep "${SAVING[@]}" >stdout 2>stderr &
    await_a_save
    expect_hangup_is_ignored $!
}

# Frozen ranks

# Ascending, so that the first prime shows that the work has begun and nearly all of it is left.
FREEZING=('2-2500,19937-20000' --engine gmp --order ascending --rank-timeout 1s)

test_the_piped_table_is_whole_after_a_rank_froze() {
    launch -- "${FREEZING[@]}"
    wait_until grep -qs "is prime" stderr
    kill -s STOP "$(<pid.1)"
    await $!
    expect_status 0
    expect_stderr "rank 1: it has been silent"
    expect_whole_table stdout "${FREEZING[0]}"
}

# MPICH's launcher may drop what it has not read when an abort comes, though not every time. So it
# is paused here, with a table that fits in the pipe, and the root must not abort meanwhile.
if [[ $STACK == mpich ]]; then
    test_the_root_aborts_only_when_its_table_has_been_read() {
        local reader
        launch sh -c 'exec "$@" 2>>messages' sh -- "${FREEZING[@]}"
        wait_until grep -qs "is prime" messages
        reader=$(($(ps -o ppid= "$(<pid.0)")))
        kill -s STOP "$(<pid.1)" $reader
        (wait_until grep -q "sbatch --exclude" messages) && sleep 0.3 && cp messages meanwhile
        kill -s CONT $reader
        await $!
        expect_status 0
        expect_not_in meanwhile MPI_Abort
        expect_in messages MPI_Abort
        expect_whole_table stdout "${FREEZING[0]}"
    }
fi

run_tests
