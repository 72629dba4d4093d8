#!/usr/bin/env bash
# What a sweep does with its files: work lists, the table and checkpoints.
source "$(dirname "$0")/../lib.sh"

FIXTURES=$ROOT/tests/fixtures
FORMAT_1_WORK=(2-200 15 19997)
M19997=M19997,19997,composite,CA50F1061B671A35,ll,4,19995,,,6020

sweep() {
    run "$LLSWEEP" sweep --progress none "$@"
}

test_a_table_and_checkpoint_of_format_1_are_resumed() {
    cp -r "$FIXTURES"/format1/* .
    run "$LLSWEEP" status table.csv
    expect_stdout "stopped with work left"
    expect_stdout "47 of 48 numbers"
    expect_stdout "M19997, ll: iteration 9016 of 19995"
    sweep "${FORMAT_1_WORK[@]}" -o table.csv
    expect_status 0
    expect_stderr "3 rows have a factor and no residue"
    expect_not_in stderr "cannot use"
    expect_carried_on table.csv "$FIXTURES/format1/table.csv"
    expect_equal "$(mathematics table.csv | tail -n 1)" "$M19997"
    expect_equal "$(echo table.csv*)" "table.csv table.csv.runs"
    run "$LLSWEEP" status table.csv
    expect_stdout finished
}

test_its_table_gains_the_new_columns_when_a_run_may_need_them() {
    sed '1s/$/,mine/; 2,$s/$/,kept/' "$FIXTURES/format1/table.csv" >t.csv
    run "$LLSWEEP" sweep 20996011 --threads 2 --no-pin -o t.csv --time-limit 0.001s
    expect_status 75
    expect_same <(cut -d, -f1-24 t.csv) "$FIXTURES/format1/table.csv"
    expect_equal "$(columns threads,mine t.csv | uniq)" 1,kept
    [[ ! -e t.csv.old ]]
}

test_own_columns_with_the_names_of_later_ones_lose_nothing() {
    local names name
    for names in threads certified,proof_md5 proof_power,proof_md5,certified \
        threads,aid,proof_power,proof_md5,certified searches tested run; do
        sed "1s/\$/,$names/; 2,\$s/\$/,my ${names//,/,my }/" "$FIXTURES/format1/table.csv" >t.csv
        "$LLSWEEP" merge t.csv "$FIXTURES/format1-threads/table.csv" -o merged.csv 2>stderr
        sweep 13 --double-check -o t.csv
        expect_status 0
        for name in ${names//,/ }; do
            expect_stderr "is kept as 'own_$name'"
            expect_equal "$(columns "own_$name" t.csv | uniq)" "my $name"
            expect_equal "$(columns "own_$name" merged.csv | uniq)" "my $name"
        done
        expect_equal "$(columns threads,certified t.csv | uniq)" 1,no
        rm merged.csv
    done
}

test_a_table_and_checkpoint_with_threads_are_resumed() {
    cp -r "$FIXTURES"/format1-threads/* .
    sweep 13,19997 -o table.csv
    expect_status 0
    expect_carried_on table.csv "$FIXTURES/format1-threads/table.csv"
    expect_equal "$(mathematics table.csv | tail -n 1)" "$M19997"
    expect_equal "$(columns threads table.csv | xargs)" "1 3"
}

test_a_table_of_release_2_is_whole_at_every_moment_of_its_widening() {
    cp "$FIXTURES/format1-curves/table.csv" t.csv
    "$LLSWEEP" sweep 1257787 --engine gmp -o t.csv 2>log &
    wait_until grep -q other_tests t.csv
    kill -KILL $!
    await $! 2>/dev/null
    expect_same <(cut -d, -f1-36 t.csv) "$FIXTURES/format1-curves/table.csv"
    run "$LLSWEEP" verify t.csv
    expect_status 0
    sweep 137 --no-test --ecm 11000,11000 --sigma 250 --curves 1 -o t.csv
    expect_stderr "nothing to do"
}

test_a_table_of_whole_records_and_a_shifted_checkpoint_are_resumed() {
    cp -r "$FIXTURES"/format1-records/* .
    run "$LLSWEEP" sweep --from worktodo.txt -o table.csv
    expect_status 0
    expect_stderr "1 of 5 numbers to do"
    expect_stderr "M19997 resumes at iteration"
    expect_carried_on table.csv "$FIXTURES/format1-records/table.csv"
    expect_equal "$(mathematics table.csv | tail -n 1)" "$M19997"
    run "$LLSWEEP" verify table.csv
    expect_status 0
    run "$LLSWEEP" certify table.csv
    expect_stderr "2 valid proofs"
}

test_a_table_that_names_its_runs_is_resumed() {
    cp -r "$FIXTURES"/format1-runs/* .
    run "$LLSWEEP" status table.csv
    expect_stdout "M19997, ll: iteration"
    run "$LLSWEEP" sweep 2-50 19997 -o table.csv
    expect_stderr "1 of 16 numbers to do"
    expect_carried_on table.csv "$FIXTURES/format1-runs/table.csv"
    expect_equal "$(mathematics table.csv | tail -n 1)" "$M19997"
    expect_same <(head -n -1 table.csv.runs) "$FIXTURES/format1-runs/table.csv.runs"
    run "$LLSWEEP" report table.csv -o -
    expect_stdout "<pre>llsweep sweep 2-50 --factor-bits 12 -o table.csv</pre>"
}

test_a_truncated_checkpoint_still_gives_the_right_residue() {
    local damaged
    for damaged in "ckpt:going on from the previous one" "*:starting again"; do
        cp -r "$FIXTURES"/format1/* .
        find table.csv.checkpoints -type f -name "*.${damaged%%:*}" -exec truncate -s 1000 {} +
        sweep "${FORMAT_1_WORK[@]}" -o table.csv
        expect_status 0
        expect_stderr "it is truncated"
        expect_stderr "${damaged#*:}"
        expect_equal "$(mathematics table.csv | tail -n 1)" "$M19997"
    done
}

# with_file_limit KIB COMMAND...: no file may grow past the limit, as on a full disk.
with_file_limit() {
    # shellcheck disable=SC2016
    run bash -c 'ulimit -f "$0" && exec "$@"' "$@"
}

test_a_full_disk_leaves_an_intact_table() {
    sweep 2-2000 -o whole.csv
    with_file_limit 8 "$LLSWEEP" sweep 2-2000 --progress none -o t.csv
    expect_status 1
    expect_stderr "cannot write t.csv: File too large"
    run "$LLSWEEP" verify t.csv --against whole.csv --covers 1999
    expect_status 0
    sweep 2-2000 -o t.csv
    expect_same_mathematics t.csv whole.csv
}

test_a_torn_tail_and_damage_are_recomputed() {
    sweep 2-300 -o whole.csv
    { head -c -40 whole.csv && head -c 100000 /dev/zero; } >t.csv
    sweep 2-300 -o t.csv
    expect_stderr "line 63: dropped a torn last line"
    expect_same <(head -n -1 t.csv) <(head -n -1 whole.csv)
    expect_same_mathematics t.csv whole.csv

    sed '20s/,comp.*/,co#!/' whole.csv | tee damaged.csv >t.csv
    sweep 2-300 -o t.csv
    expect_status 0
    expect_stderr "t.csv, line 20: "
    expect_same <(sed 20d t.csv) <(sed 20d whole.csv)
    expect_same_mathematics t.csv whole.csv
    cmp t.csv.old damaged.csv
}

test_a_file_of_another_kind_is_left_alone() {
    printf 'name,age\nx,3' >mine.csv
    sweep 2-30 -o mine.csv
    expect_status 2
    expect_stderr "mine.csv is not an llsweep table"
    expect_equal "$(cat mine.csv)" $'name,age\nx,3'

    sweep 2-30 -o t.csv
    cp t.csv before.csv
    local other
    for other in --start=10 --iterations=5; do
        sweep 29-60 "$other" -o t.csv
        expect_status 2
        expect_stderr "choose another output"
    done
    run "$LLSWEEP" fermat 0-5 -o t.csv
    expect_status 2
    cmp t.csv before.csv
}

test_one_job_at_a_time_and_no_lock_after_a_kill() {
    "$LLSWEEP" sweep 13 1257787 --engine gmp --order ascending -o t.csv 2>log &
    local job=$!
    wait_until grep -qs M13 t.csv
    sweep 2-30 -o t.csv
    expect_status 2
    expect_stderr "t.csv is in use"
    run "$LLSWEEP" status t.csv
    expect_status 0
    expect_stdout "t.csv: running"
    expect_stdout "1 of 2 numbers"
    kill -KILL "$job"
    wait "$job" 2>/dev/null || true
    run "$LLSWEEP" status t.csv
    expect_stdout "stopped with work left"
    sweep 2-30 -o t.csv
    expect_status 0
}

test_a_resaved_table_keeps_its_rows_and_columns() {
    sweep 2-100 -o whole.csv
    sweep 2-50 -o t.csv
    sed 's/,/;/g; s/;0000000000000000;/;0;/; 1s/$/;Note/; 6s/$/;"first, at last"/; s/$/\r/' t.csv |
        iconv -t UTF-16 >saved.csv
    cp saved.csv t.csv
    sweep 2-100 -o t.csv
    expect_status 0
    expect_stderr "already had 15"
    expect_same_mathematics t.csv whole.csv
    grep -q '^M11,.*,no,1,,,,,,,,,,,no,,,,,1[0-9A-F.-]*,"first, at last"$' t.csv
    cmp t.csv.old saved.csv
}

test_lists_of_every_kind() {
    local list expected="89 107 127 2203 4253"
    for list in plain.txt table.csv; do
        sweep --from "$FIXTURES/lists/$list"
        expect_equal "$(columns exponent stdout | xargs)" "$expected"
    done
    cp stdout own.csv
    sweep 61 --from - <own.csv
    expect_equal "$(columns exponent stdout | xargs)" "61 $expected"
}

test_each_worktodo_line_runs_its_own_work_once() {
    sweep --from "$FIXTURES/lists/worktodo.txt" -o t.csv
    expect_status 0
    expect_same <(columns number,verdict,test,factor t.csv) - <<END
M11,composite,trial,23
M89,prime,ll,
M101,composite,ll,
M107,prime,ll,
M127,prime,prp,
M2203,undecided,trial,
M4253,undecided,pm1,
M4423,undecided,pm1,
END
    cp t.csv before.csv
    sweep --from "$FIXTURES/lists/worktodo.txt" -o t.csv
    expect_status 0
    cmp t.csv before.csv

    sweep --from - -o t.csv <<<$'Factor=2203,24,26\nTest=4253\nPRP=1,2,127,-1'
    expect_status 0
    expect_equal "$(columns number,verdict,bits_from,bits_to t.csv | sed -n '6,7p' | xargs)" \
        "M2203,undecided,20,26 M4253,prime,,"
}

test_input_past_the_limits_is_refused_in_little_memory() {
    ulimit -v 1000000
    truncate -s 2049M large.csv
    head -c 70000 /dev/zero | tr '\0' 7 >long.csv
    local command words
    for command in "sweep --from" verify "merge -o m.csv" "export --gimps" "report -o r.html"; do
        read -ra words <<<"$command"
        run "$LLSWEEP" "${words[@]}" large.csv
        expect_status 2
        expect_stderr "large.csv is past the limit of 2 GiB"
        run "$LLSWEEP" "${words[@]}" long.csv
        expect_status 2
        expect_stderr "line 1: the line is past the limit of 64 KiB"
    done
    sweep --from - < <(tr '\0' 7 </dev/zero)
    expect_stderr "past the limit of 64 KiB"
    [[ ! -e m.csv ]]
}

test_a_list_is_never_its_own_output() {
    run "$LLSWEEP" sweep 2-100 --factor -o t.csv
    cp t.csv before.csv
    run "$LLSWEEP" sweep 101 --from t.csv -o ./t.csv
    expect_status 2
    expect_stderr "both the list and the output"
    expect_same t.csv before.csv
}

run_tests
