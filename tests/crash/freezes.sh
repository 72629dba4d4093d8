#!/usr/bin/env bash
# Freezes a worker at random, for good or for a while. The sweep must end by itself, with the table
# of an unbroken run.
# Usage: tests/crash/freezes.sh [RUNS [SEED]]
source "$(dirname "$0")/../lib.sh"

RUNS=${1:-10}
SEED=${2:-1}
SET=2-5000,19937-20100,23209
OPTIONS=('--factor --double-check' '--factor --certify' '' --double-check --factor '--test prp')

sleep_up_to() {
    local milliseconds=$((RANDOM % $1))
    sleep "$((milliseconds / 1000)).$(printf %03d $((milliseconds % 1000)))"
}

# freeze_a_worker WAKES OPTION...
freeze_a_worker() {
    local ranks=$((2 + RANDOM % 3)) victim
    rm -f t.csv pid.*
    : >stderr
    "${MPIRUN[@]}" -np $ranks "${NOTE_PID[@]}" \
        "$LLSWEEP" sweep $SET -o t.csv --engine gmp --checkpoint-every 0.01s --rank-timeout 0.6s \
        "${@:2}" >stdout 2>stderr &
    last_command="run $run of seed $SEED, on $ranks ranks, waking $1: ${*:2}"
    wait_until grep -q "to do, on" stderr
    victim=$(<"pid.$((1 + RANDOM % (ranks - 1)))")
    sleep_up_to 1200
    kill -s STOP "$victim"
    if (($1)); then
        sleep 0.5
        sleep_up_to 1000
        kill -s CONT "$victim" 2>/dev/null || true
    fi
    await $!
}

test_sweeps_with_a_frozen_worker_end_as_an_unbroken_one() {
    local run choice options noticed=0 returned=0
    RANDOM=$SEED
    for ((run = 0; run < RUNS; run++)); do
        choice=$((run / 2 % ${#OPTIONS[@]}))
        read -ra options <<<"${OPTIONS[choice]}"
        [[ -f unbroken.$choice ]] || "$LLSWEEP" sweep $SET "${options[@]}" >unbroken.$choice 2>stderr
        freeze_a_worker $((run % 2)) "${options[@]}"
        expect_status 0
        expect_same_mathematics t.csv unbroken.$choice
        expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
        # The closing sort would hide a row that was written twice, but this count would not.
        expect_stderr "llsweep: $(($(wc -l <t.csv) - 1)) rows in"
        expect_not_in stderr "cannot use the checkpoint"
        expect_equal "$(columns errors t.csv | sort -u)" 0
        ! grep -q "has been silent" stderr || noticed=$((noticed + 1))
        ! grep -q "works again" stderr || returned=$((returned + 1))
    done
    ((2 * noticed >= RUNS)) || fail "only $noticed of $RUNS freezes were long enough to matter"
    echo "$RUNS freezes: $noticed lost their work, and $returned of those worked again"
}

run_tests
