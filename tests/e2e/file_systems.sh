#!/usr/bin/env bash
# Sweeps and their proofs on file systems that are small, fill up, lag, or cannot be read.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty
HOST=$(hostname)
M1277=M1277,1277,composite,076D5C08E15214ED,prp

# mount_small OPTIONS: makes the folder `small` a tmpfs for the commands that follow "${INSIDE[@]}".
# Others reach it as $SMALL. It lasts as long as the test's background jobs.
mount_small() {
    local enter=(unshare --mount) join=(--mount)
    ((EUID == 0)) || enter+=(--map-root-user) join+=(--user --preserve-credentials)
    mkdir small
    "${enter[@]}" mount -t tmpfs -o "$1" none small 2>stderr || skip "there is no way to mount a small disk"
    # shellcheck disable=SC2016
    "${enter[@]}" sh -c 'mount -t tmpfs -o "$0" none small && touch mounted && exec sleep 600' "$1" &
    INSIDE=(nsenter --target $! "${join[@]}" --wd="/proc/$!/cwd")
    SMALL=/proc/$!/cwd/small
    wait_until test -e mounted
}

expect_no_blame() {
    expect_not_in stderr --exclude
    expect_not_in stderr retired
}

# Room

test_a_sweep_with_proofs_fits_in_200_inodes() {
    mount_small nr_inodes=200
    run "${INSIDE[@]}" "${MPIRUN[@]}" -np 2 "$LLSWEEP" sweep 70000-70400 --certify --checkpoint-every 0.2s \
        -o small/t.csv
    expect_status 0
    expect_equal "$(columns certified "$SMALL/t.csv" | grep -c yes)" "$(seq 70000 70400 | factor | awk 'NF == 2' | wc -l)"
    expect_equal "$(cd "$SMALL" && echo *)" "t.csv t.csv.runs"
}

# There are 70,435 primes between one and two million. Each of 8,000 lanes has a test under way,
# with five files, and one that has ended, with four.
test_plan_counts_files() {
    run "$LLSWEEP" plan 1M-2M --proof --certify --ranks 1000
    expect_stdout "Files             72,000 for tests under way, and 70,435 of proofs"
}

test_proofs_that_need_more_inodes_than_are_free_are_refused_at_once() {
    mount_small nr_inodes=100
    run "${INSIDE[@]}" "$LLSWEEP" sweep 70000-72000 --proof -o small/t.csv
    expect_status 2
    expect_stderr "the file system at $(pwd -P)/small has only 98 free inodes"
    expect_stderr "$(seq 70000 72000 | factor | awk 'NF == 2' | wc -l) are proofs to keep"
    expect_equal "$(ls "$SMALL")" ""

    ln -s small t.csv.proofs
    run "${INSIDE[@]}" "$LLSWEEP" sweep 70000-72000 --proof -o t.csv
    expect_status 2
    expect_stderr "small has only 99 free inodes; 0 are for tests under way"
}

test_the_files_of_a_stopped_run_count_as_room() {
    local sweep=(sweep 30011 --certify --engine gmp -o small/t.csv)
    mount_small nr_inodes=11
    run "${INSIDE[@]}" env LLSWEEP_FAULT=stop,3000 "$FAULTY" "${sweep[@]}"
    expect_status 75
    run "${INSIDE[@]}" "$LLSWEEP" "${sweep[@]}"
    expect_status 0
}

take_the_free_inodes() {
    while :; do
        mktemp "$SMALL/filler.XXXXXX" >/dev/null 2>&1 || return 0
    done
}

take_the_free_bytes() {
    cat /dev/zero >>"$SMALL/filler.bytes" 2>/dev/null || true
}

has_ended_after() {
    "$2"
    has_ended "$1"
}

# expect_to_survive FILLER STATE OPTION...: the disk fills once both ranks have saved their tests,
# which would take minutes.
expect_to_survive() {
    local sweep=(sweep "1277,1257787,1398269" --engine gmp -o small/t.csv "${@:3}") number
    mount_small size=200m,nr_inodes=60
    "${INSIDE[@]}" "$LLSWEEP" sweep 1277 -o small/t.csv "${@:3}" 2>stderr
    cp "$SMALL/t.csv" before.csv
    "${INSIDE[@]}" "${MPIRUN[@]}" -np 2 "$LLSWEEP" "${sweep[@]}" --checkpoint-every 0.05s 2>stderr &
    for number in M1257787 M1398269; do
        wait_until compgen -G "$SMALL/t.csv.checkpoints/$number/*.prev" >/dev/null
    done
    wait_until has_ended_after $! "$1"
    await $!
    expect_status 1
    grep -qE "the file system at $(pwd -P)/small $2.*, so make room there and run the same command" stderr
    expect_no_blame

    rm "$SMALL"/filler.*
    "${INSIDE[@]}" "${MPIRUN[@]}" -np 2 "$LLSWEEP" "${sweep[@]}" 2>stderr &
    wait_until grep -q "M1257787 resumes at iteration" stderr
    wait_until grep -q "M1398269 resumes at iteration" stderr
    kill -s USR1 $!
    await $!
    expect_status 75
    expect_not_in stderr "cannot use"
    expect_same "$SMALL/t.csv" before.csv
}

# Another rank may have given an inode back by the time that one looks.
test_no_rank_is_blamed_when_the_inodes_run_out() {
    expect_to_survive take_the_free_inodes "(has run out of files|is full)" --certify
}

test_nor_when_the_bytes_do() {
    expect_to_survive take_the_free_bytes "is full"
}

is_frozen() {
    [[ -s pid.0 && $(ps -o state= -p "$(<pid.0)") == T ]]
}

test_nor_when_a_proof_does_not_fit() {
    mount_small nr_inodes=5
    ln -s small t.csv.proofs
    local sweep=("$FAULTY" sweep 1277 --proof -o t.csv)
    "${INSIDE[@]}" "${MPIRUN[@]}" -np 1 "${NOTE_PID[@]}" env LLSWEEP_FAULT=freeze,100 "${sweep[@]}" : \
        -np 1 "${sweep[@]}" 2>stderr &
    wait_until is_frozen
    take_the_free_inodes
    kill -s CONT "$(<pid.0)"
    await $!
    expect_status 1
    expect_stderr "cannot write the proof"
    expect_stderr "small has run out of files (inodes)"
    expect_no_blame
}

test_a_table_that_cannot_be_made_names_its_file_system() {
    mount_small nr_inodes=5
    take_the_free_inodes
    run "${INSIDE[@]}" "$LLSWEEP" sweep 127 -o small/t.csv
    expect_status 1
    expect_stderr "the file system at $(pwd -P)/small has run out of files (inodes)"
}

# Proofs that cannot be seen or read

expect_the_first_test_to_stand() {
    expect_status 0
    expect_in t.csv $M1277
    expect_equal "$(columns rank,errors,certified t.csv)" 0,0,yes
    expect_not_in stderr "fails its check"
}

# certify_with_rank_1 SETTING OPTION...: rank 0 tests M1277, and rank 1 is to check it.
certify_with_rank_1() {
    local sweep=("$FAULTY" sweep 1277 --certify -o t.csv "${@:2}")
    rm -rf t.csv*
    run "${MPIRUN[@]}" -np 1 "${sweep[@]}" : -np 1 env "$1" "${sweep[@]}"
}

test_a_checker_waits_for_a_proof_that_it_cannot_see_yet() {
    local options
    for options in --certify --proof; do
        certify_with_rank_1 LLSWEEP_UNSEEN=M1277.proof,12 $options
        expect_the_first_test_to_stand
        expect_stderr "M1277 on $HOST, rank 1: cannot see t.csv."
        expect_no_blame
    done
}

test_one_that_never_sees_it_leaves_it_to_another() {
    certify_with_rank_1 LLSWEEP_UNSEEN=M1277.proof,1000000 --rank-timeout 2s
    expect_the_first_test_to_stand
    expect_stderr "rank 1: M1277: t.csv.checkpoints/M1277/M1277.proof: it cannot be read"
}

test_ranks_wait_for_a_table_that_they_cannot_see_yet() {
    certify_with_rank_1 LLSWEEP_UNSEEN=t.csv,6
    expect_the_first_test_to_stand
}

test_certify_waits_too_and_a_resumed_table_is_not_tested_again() {
    local unseen
    "$LLSWEEP" sweep 1277 --proof --certify -o t.csv 2>stderr
    for unseen in M1277.proof,6 t.csv.proofs,6; do
        run env LLSWEEP_UNSEEN=$unseen "$FAULTY" certify t.csv
        expect_status 0
        expect_stdout M1277,yes
        run env LLSWEEP_UNSEEN=$unseen "$FAULTY" sweep 1277 --proof -o t.csv
        expect_stderr "nothing to do"
    done
}

test_so_does_each_of_its_ranks() {
    "$LLSWEEP" sweep 127,1277 --proof -o t.csv 2>stderr
    run "${MPIRUN[@]}" -np 1 "$FAULTY" certify t.csv : -np 1 env LLSWEEP_UNSEEN=.proof,4 "$FAULTY" certify t.csv
    expect_status 0
    expect_equal "$(columns valid stdout | xargs)" "yes yes"
    expect_no_blame
}

test_ranks_that_do_not_see_a_proof_do_not_outvote_the_root() {
    local certify=("$LLSWEEP" certify t.csv --rank-timeout 2s)
    "$LLSWEEP" sweep 127,131,1277 --proof -o t.csv 2>stderr
    mkdir elsewhere
    run "${MPIRUN[@]}" -np 1 "${certify[@]}" : -np 3 -wdir elsewhere "${certify[@]}"
    expect_status 0
    expect_equal "$(columns valid stdout | xargs)" "yes yes yes"
    expect_not_in stderr refuted
}

# The first run stops in the check, which takes 15,006 squarings, and leaves a proof and no residues.
# To build the proof again would take twice as many, and so meet the second stop.
test_a_resumed_test_waits_for_its_proof_and_does_not_build_it_again() {
    local sweep=("$FAULTY" sweep 30011 --certify --proof-power 1 --engine gmp -o t.csv)
    run env LLSWEEP_FAULT=stop,33000 "${sweep[@]}"
    expect_status 75
    expect_equal "$(echo t.csv.checkpoints/M30011/*.{proof,kept})" \
        "t.csv.checkpoints/M30011/M30011.proof t.csv.checkpoints/M30011/*.kept"
    run env LLSWEEP_UNSEEN=M30011/M30011.proof,6 LLSWEEP_FAULT=stop,16000 "${sweep[@]}"
    expect_status 0
    expect_stderr "cannot see t.csv.checkpoints/M30011/M30011.proof yet"
}

# A link to itself is there, and cannot be read even by the superuser.
test_a_proof_that_nobody_can_read_is_left_alone_and_costs_no_rank() {
    "$LLSWEEP" sweep 1277 --proof -o t.csv 2>stderr
    cp t.csv before.csv
    mv t.csv.proofs/M1277.proof good
    ln -s M1277.proof t.csv.proofs/M1277.proof
    run_ranks 2 sweep 1277,1279 --proof --certify -o t.csv
    expect_status 1
    expect_stderr "t.csv.proofs/M1277.proof: it cannot be read"
    expect_not_in stderr --exclude
    expect_same <(head -n 2 t.csv) before.csv
    expect_equal "$(columns number,certified t.csv | xargs)" "M1277,no M1279,yes"
    [[ -L t.csv.proofs/M1277.proof ]]

    run "$LLSWEEP" verify t.csv
    expect_status 1
    expect_stderr "M1277 could not be compared with its proof"
    run "$LLSWEEP" merge t.csv -o merged.csv
    expect_status 1
    expect_stderr "t.csv.proofs/M1277.proof: it cannot be read"

    mv good t.csv.proofs/M1277.proof
    run "$LLSWEEP" sweep 1277,1279 --proof --certify -o t.csv
    expect_status 0
    expect_equal "$(columns errors,certified t.csv | uniq)" 0,yes
}

run_tests
