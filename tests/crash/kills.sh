#!/usr/bin/env bash
# Kills sweeps at random and resumes them. Every table must end as an unbroken run's does.
# Usage: tests/crash/kills.sh [KILLS [SEED [OPTION OF SWEEP]...]]
# LINE in the environment is a worktodo line to do instead, with a search that is cut into parts.
# LONGEST_DELAY before a kill is in milliseconds, up to 1000.
# The seed fixes who is killed, how and after what delay; what is running by then still varies.
source "$(dirname "$0")/../lib.sh"

KILLS=${1:-16}
SEED=${2:-1}
# Small exponents keep rows flowing, and the large ones span several checkpoints.
SWEEP=(sweep "${SET:-2-7000,19937-20030,44497}" "${@:3}")
[[ -z ${LINE:-} ]] || SWEEP=(sweep --from worktodo.txt "${@:3}")
FINDINGS=factors,cofactor,sigma,curves,ecm_stage,proof_md5,certified
read -ra ENGINES <<<"${ENGINES:-gmp gmp fft auto}"

pick() {
    local choices=("$@")
    picked=${choices[RANDOM % $#]}
}

is_alive() {
    [[ $(ps -o state= -p "$1") =~ [^Z] ]]
}

all_have_ended() {
    local pid
    for pid; do
        ! is_alive "$pid" || return 1
    done
}

# Starts a sweep in the background with a random set-up, and sets $launcher and $ranks.
start_sweep() {
    local command=("$LLSWEEP" "${SWEEP[@]}" -o t.csv --checkpoint-every 0.03s --progress log)
    [[ -z ${LLSWEEP_FICKLE_TEAMS:-} ]] || LLSWEEP_FICKLE_TEAMS=$RANDOM
    pick "${ENGINES[@]}" && command+=(--engine "$picked")
    pick longest ascending && command+=(--order "$picked")
    pick 1 2 2 3 && ranks=$picked
    [[ -z ${LINE:-} || -e t.csv ]] || ranks=$((ranks > 1 ? ranks : 2)) # One would not cut it.
    rm -f pid.*
    : >stderr
    command=("${NOTE_PID[@]}" "${command[@]}")
    if ((ranks > 1)); then
        # With no grace, mpirun's KILL lands while the surviving ranks are saving.
        pick 0 0 1
        command=("${MPIRUN[@]}" --mca odls_base_sigkill_timeout "$picked" -np "$ranks" "${command[@]}")
    fi
    "${command[@]}" >stdout 2>stderr &
    launcher=$!
    last_command="kill $((kills + 1)) of seed $SEED: ${command[*]}"
}

# Sets $target and $victim. A lone sweep may die as it opens the table; ranks are left to get
# through MPI_Init first, where a death can hang Open MPI itself.
choose_victim() {
    target=alone victim=$launcher
    ((ranks > 1)) || return 0
    wait_until test -s stderr
    pick root worker launcher && target=$picked
    case $target in
    root) victim=$(<pid.0) ;;
    worker) victim=$(<"pid.$((ranks - 1))") ;;
    esac
}

# Sets $status, which is 0 when the sweep was complete before the signal.
kill_a_sweep() {
    local signal delay pids
    start_sweep
    choose_victim
    pick KILL TERM && signal=$picked
    printf -v delay '0.%03d' $((RANDOM % ${LONGEST_DELAY:-200}))
    last_command+=" ($signal to $target after $delay s)"
    sleep "$delay"
    kill -s "$signal" "$victim" 2>/dev/null || true

    # Ranks can outlive their launcher, but not for long.
    mapfile -t pids < <(cat pid.* 2>/dev/null)
    wait_until all_have_ended "$launcher" "${pids[@]}"
    status=0
    wait "$launcher" 2>/dev/null || status=$?
    if ((status != 0)); then
        kills=$((kills + 1))
        echo "$signal $target" >>kills.log
    fi
}

# Whole rows in full, timings and all, so that a row that was lost and made again shows.
whole_rows() {
    [[ ! -f t.csv ]] || head -n "$(wc -l <t.csv)" t.csv | sed 1d | sort
}

expect_no_row_lost_wrong_or_doubled() {
    whole_rows >rows.now
    expect_equal "$(comm -23 rows.before rows.now)" ""
    expect_equal "$(mathematics rows.now | sort | comm -23 - rows.right)" ""
    mv rows.now rows.before
}

expect_a_finished_table() {
    expect_same_mathematics t.csv unbroken.csv
    expect_same <(columns $FINDINGS t.csv) <(columns $FINDINGS unbroken.csv)
    [[ ! -e unbroken.csv.proofs ]] || diff -r t.csv.proofs unbroken.csv.proofs
    [[ ! -e t.csv.checkpoints ]] || fail "checkpoints are left: $(ls t.csv.checkpoints)"
    tables=$((tables + 1))
    rm -rf t.csv t.csv.proofs
    : >rows.before
}

test_killed_sweeps_end_as_an_unbroken_one() {
    kills=0 tables=0 was_cut='' RANDOM=$SEED
    echo "${LINE:-}" >worktodo.txt
    env -u LLSWEEP_FICKLE_TEAMS "$LLSWEEP" "${SWEEP[@]}" -o unbroken.csv 2>stderr
    mathematics unbroken.csv | sort >rows.right
    : >rows.before

    while ((kills < KILLS)); do
        # Without the shell's own notice of each kill.
        kill_a_sweep 2> >(grep -v ' Killed ' >&2)
        ((status != 2)) || fail "the sweep refused to resume"
        expect_no_row_lost_wrong_or_doubled
        ! compgen -G 't.csv.checkpoints/*/*.parts' >/dev/null || was_cut=yes
        ((status != 0)) || expect_a_finished_table
        ((tables <= KILLS)) || fail "the sweeps finish before they can be killed"
    done
    [[ -z ${LINE:-} || -n $was_cut ]] || fail "the search was never killed in parts"
    run_ranks 2 "${SWEEP[@]}" -o t.csv
    expect_status 0
    expect_no_row_lost_wrong_or_doubled
    expect_a_finished_table
    echo "$kills kills over $tables tables: $(sort kills.log | uniq -c | paste -sd, | xargs)"
}

run_tests
