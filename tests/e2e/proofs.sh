#!/usr/bin/env bash
# Sweeps with --proof and --certify. certify.sh has the commands that read proofs.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty
FIXTURES=$ROOT/tests/fixtures
M1277=M1277,1277,composite,076D5C08E15214ED,prp
BLIND=(env LLSWEEP_BLIND_GERBICZ=1)

expect_rows_to_name_their_proofs() {
    (cd "$1.proofs" && md5sum -- * | sort) >files
    columns proof_md5,number "$1" | sed -n 's/^\(..*\),\(.*\)/\1  \2.proof/p' | sort >named
    expect_same files named
}

test_proofs_are_the_same_whoever_makes_them() {
    run "$LLSWEEP" sweep 2-130,1277-1330 --proof -o a.csv --engine gmp
    expect_status 0
    expect_rows_to_name_their_proofs a.csv
    expect_equal "$(columns certified a.csv | sort -u)" no
    expect_equal "$(columns number,proof_power a.csv | sed -n '11,12p;$p' | xargs)" "M31, M37,1 M1327,2"
    expect_same_mathematics a.csv <("$LLSWEEP" sweep 2-130,1277-1330 --test prp 2>/dev/null)
    run_ranks 2 sweep 2-130,1277-1330 --proof --certify --double-check -o b.csv --engine fft
    expect_status 0
    diff -r a.csv.proofs b.csv.proofs
    expect_equal "$(columns double_checked,certified b.csv | tail -n 30 | sort -u)" yes,yes
    expect_equal "$(echo *.csv*)" "a.csv a.csv.proofs a.csv.runs b.csv b.csv.proofs b.csv.runs"
}

test_certify_alone_keeps_no_file() {
    mkdir tmp
    TMPDIR=$PWD/tmp run_ranks 2 sweep 1277,1279,1281 --certify
    expect_status 0
    expect_equal "$(columns verdict,certified stdout | xargs)" "composite,yes prime,yes composite,no"
    run "$LLSWEEP" fermat 4-7 --certify -o t.csv
    expect_equal "$(columns test,certified t.csv | uniq | xargs)" "pepin,no pepin,yes"
    expect_equal "$(echo t.csv* && ls tmp)" "t.csv t.csv.runs"
}

test_options_that_cannot_go_with_a_proof() {
    local options
    for options in "--proof" "--certify --test ll" "--certify --iterations 9" "--certify --start 4" \
        "--proof-power 0 -o t.csv" "--proof-power 16 -o t.csv"; do
        # shellcheck disable=SC2086
        run "$LLSWEEP" sweep 127 $options
        expect_status 2
    done
    [[ ! -e t.csv ]]
}

test_a_table_gains_only_what_it_lacks() {
    "$LLSWEEP" sweep 1277,1279 --test prp --double-check -o t.csv 2>stderr
    "$LLSWEEP" sweep 1277,1279 --proof -o t.csv 2>stderr
    expect_equal "$(columns double_checked,proof_power,certified t.csv | uniq)" yes,2,no
    cut -d, -f1-14,20-35 t.csv >before
    # Any test would now meet this fault, which a check is too short for.
    run env LLSWEEP_FAULT=flip,1200 "$FAULTY" sweep 1277 --certify -o t.csv
    expect_not_in stderr Gerbicz
    expect_equal "$(columns certified t.csv | xargs)" "yes no"
    expect_same <(cut -d, -f1-14,20-35 t.csv) before
    run "$LLSWEEP" sweep 1277 --certify --proof -o t.csv
    expect_stderr "nothing to do"
    rm t.csv.proofs/M1277.proof
    run "$LLSWEEP" sweep 1277,1279 --proof --proof-power 4 -o t.csv
    expect_equal "$(columns proof_power,certified t.csv | xargs)" "4,yes 2,no"
    expect_rows_to_name_their_proofs t.csv
}

test_a_wrong_row_or_proof_is_not_certified_but_replaced() {
    "$LLSWEEP" sweep 1277,1283 --proof -o t.csv 2>stderr
    cp -r t.csv.proofs good
    sed -i s/076D5C08E15214ED/076D5C08E15214EE/ t.csv
    printf x | dd of=t.csv.proofs/M1283.proof bs=1 seek=300 conv=notrunc 2>stderr
    run "$LLSWEEP" sweep 1277,1283 --proof --certify -o t.csv
    expect_status 0
    expect_equal "$(grep -c "the proof of the table's row fails" stderr)" 2
    expect_in t.csv $M1277
    expect_equal "$(columns certified t.csv | xargs)" "yes yes"
    diff -r good t.csv.proofs
}

test_a_fault_that_the_gerbicz_check_misses_gives_no_wrong_row() {
    local option sweep=("$FAULTY" sweep 1277 -o t.csv)
    run "${BLIND[@]}" LLSWEEP_FAULT=flip,500 "$FAULTY" sweep 1277 --test prp
    expect_status 0
    expect_not_in stdout $M1277
    # The rank errs once, and then in all that it does, so that it fails as a checker too.
    for option in "--certify flip,500" "--proof flip,500" "--certify flip,200,1,999"; do
        rm -rf t.csv*
        run "${MPIRUN[@]}" -np 1 "${BLIND[@]}" LLSWEEP_FAULT="${option#* }" "${sweep[@]}" "${option% *}" : \
            -np 1 "${sweep[@]}" "${option% *}"
        expect_status 0
        expect_in t.csv $M1277
        expect_equal "$(columns rank t.csv)" 1
        expect_stderr "the proof made on $(hostname), rank 0, fails its check on $(hostname), rank"
    done
}

test_a_number_whose_proofs_keep_failing_gets_no_row() {
    run "${BLIND[@]}" LLSWEEP_FAULT=flip,200,1,999 "$FAULTY" sweep 1277 --proof -o t.csv
    expect_status 1
    expect_not_in t.csv M1277
    [[ ! -e t.csv.proofs ]]
}

# stop_at SQUARINGS ARGUMENT...: runs a sweep that gets a signal to stop there.
stop_at() {
    run env LLSWEEP_FAULT="stop,$1" "$FAULTY" sweep "${@:2}" --engine gmp
    expect_status 75
}

test_kept_residues_outlast_a_stop_and_are_checked() {
    "$LLSWEEP" sweep 30011 --proof -o whole.csv 2>stderr
    stop_at 3000 30011 --proof -o t.csv
    local kept=t.csv.checkpoints/M30011/0-residues.kept
    expect_equal "$(echo t.csv.checkpoints/M30011/*.kept)" $kept
    printf x | dd of=$kept bs=1 seek=$((11 * 4096 + 999)) conv=notrunc 2>stderr
    run "$LLSWEEP" sweep 30011 --proof -o t.csv
    expect_stderr "M30011 resumes at iteration"
    expect_stderr "term-1876 in $kept (it is damaged"
    expect_equal "$(grep -c "cannot use the residue" stderr)" 1
    expect_equal "$(columns errors t.csv)" 0
    diff -r whole.csv.proofs t.csv.proofs
    [[ ! -e t.csv.checkpoints ]]
}

test_a_test_begun_without_a_proof_gets_one() {
    "$LLSWEEP" sweep 30011 --proof -o whole.csv 2>stderr
    stop_at 3000 30011 --test prp -o t.csv
    run "$LLSWEEP" sweep 30011 --proof -o t.csv
    expect_stderr "M30011 resumes at iteration"
    diff -r whole.csv.proofs t.csv.proofs
}

expect_stored_proofs_to_resume() {
    cp -r "$FIXTURES/$1"/* .
    run "$LLSWEEP" sweep 131,30011 --proof --certify -o table.csv
    expect_status 0
    expect_stderr "M30011 resumes at iteration"
    expect_not_in stderr warning
    expect_carried_on table.csv "$FIXTURES/$1/table.csv"
    expect_same_mathematics table.csv <("$LLSWEEP" sweep 131,30011 --test prp 2>/dev/null)
    run "$LLSWEEP" certify table.csv
    expect_status 0
    [[ ! -e table.csv.checkpoints ]]
}

test_a_stored_table_with_a_file_for_each_residue_is_resumed() {
    expect_stored_proofs_to_resume format1-proofs
}

test_a_stored_table_with_one_file_of_residues_is_resumed() {
    expect_stored_proofs_to_resume format1-residues
}

test_what_cannot_fit_on_the_disk_is_refused_at_once() {
    run "$LLSWEEP" plan 1257787 --proof --proof-power 8
    expect_stdout "Disk              44 MB for the residues of tests under way, and 2 MB of proofs"
    mkdir small
    unshare --mount mount -t tmpfs none small 2>stderr || skip "there is no way to mount a small disk"
    # shellcheck disable=SC2016
    run unshare --mount sh -c 'mount -t tmpfs -o size=20m none small && "$@"; echo "$? $(ls small)"' \
        sh "$LLSWEEP" sweep 1257787 --proof --proof-power 8 -o small/t.csv
    expect_equal "$(<stdout)" "2 "
    expect_stderr "are free in small"
}

test_ranks_that_do_not_share_the_table_are_refused() {
    mkdir elsewhere
    run "${MPIRUN[@]}" -np 1 "$LLSWEEP" sweep 1277 --certify -o t.csv : \
        -np 1 -wdir elsewhere "$LLSWEEP" sweep 1277 --certify -o t.csv
    expect_status 1
    expect_stderr "a file system that all ranks share"
}

run_tests
