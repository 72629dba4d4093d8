#!/usr/bin/env bash
# The tasks of a job array as one sweep, without Slurm. tests/slurm/arrays.sh has the job script.
source "$(dirname "$0")/../lib.sh"

M19997=M19997,19997,composite,CA50F1061B671A35,ll,4,19995,,,6020

# task I N ARGUMENT...: what array.sbatch runs.
task() {
    mkdir -p t.csv.shards
    run "$LLSWEEP" sweep "${@:3}" -o "t.csv.shards/$1-of-$2.csv" --shard "$1/$2" --in-array
    cat stderr >>log
}

# array N ARGUMENT...: all tasks, and then the merge.
array() {
    local index
    : >log
    for ((index = 0; index < $1; index++)); do
        task "$index" "$@"
        expect_status 0
    done
    "$LLSWEEP" merge t.csv.shards/*.csv -o t.csv 2>stderr
    rm -f t.csv.shards/progress
}

# How many numbers the tasks in the log had to do.
computed() {
    awk '/ to do, on / { sum += $2 } END { print sum + 0 }' log
}

primes_between() {
    seq "$1" "$2" | factor | awk 'NF == 2' | wc -l
}

expect_table_of_a_fresh_run() {
    "$LLSWEEP" sweep "$@" >fresh.csv 2>stderr
    expect_same_mathematics t.csv fresh.csv
}

show_status() {
    run "$LLSWEEP" status t.csv
    expect_status 0
}

test_only_new_numbers_are_computed_whatever_the_range_and_the_number_of_shards() {
    "$LLSWEEP" sweep 2-1000 -o t.csv 2>stderr
    cp t.csv before.csv
    array 3 2-1500
    expect_equal "$(computed)" "$(primes_between 1001 1500)"
    array 3 2-1600
    expect_equal "$(computed)" "$(primes_between 1501 1600)"
    array 2 500-2000
    expect_equal "$(computed)" "$(primes_between 1601 2000)"
    expect_table_of_a_fresh_run 2-2000
    expect_same <(head -n "$(wc -l <before.csv)" t.csv) before.csv
    expect_equal "$(wc -l <t.csv.runs)" 9
    run "$LLSWEEP" report t.csv -o -
    expect_equal "$(grep -c '<pre>' stdout)" 4
    expect_stdout "<code>2-2000</code><br><b class=\"good\">Complete:</b> 303 of 303"
}

test_the_shards_of_an_array_that_was_never_merged_count() {
    task 1 4 2-1000
    task 3 4 2-1000
    local had
    had=$(cat t.csv.shards/*.csv | grep -c ^M)
    printf 'M7,7,pri' >>t.csv.shards/1-of-4.csv
    array 3 2-1000
    expect_equal "$(computed)" $((168 - had))
    expect_table_of_a_fresh_run 2-1000
}

test_checkpoints_are_taken_up_from_the_table_and_from_any_shard() {
    local holder
    for holder in t.csv t.csv.shards/4-of-7.csv; do
        rm -rf t.csv*
        mkdir t.csv.shards
        cp "$ROOT/tests/fixtures/format1/table.csv" "$holder"
        cp -r "$ROOT/tests/fixtures/format1/table.csv.checkpoints" "$holder.checkpoints"
        array 2 2-200 19997
        expect_equal "$(computed)" 1
        expect_in log "M19997 resumes at iteration 9016"
        expect_in t.csv "$M19997"
        expect_equal "$(find . -name '*.checkpoints')" ""
    done
}

test_of_two_checkpoints_the_later_is_taken_up() {
    local newest=M19997/ll-0-AD9F1072.ckpt fixture=$ROOT/tests/fixtures/format1/table.csv behind
    for behind in 0-of-1 0-of-2; do
        rm -rf t.csv*
        mkdir t.csv.shards
        head -n 1 "$fixture" | tee t.csv.shards/0-of-1.csv >t.csv.shards/0-of-2.csv
        cp -r "$fixture.checkpoints" t.csv.shards/0-of-1.csv.checkpoints
        cp -r "$fixture.checkpoints" t.csv.shards/0-of-2.csv.checkpoints
        mv "t.csv.shards/$behind.csv.checkpoints/"{"${newest%.ckpt}.prev","$newest"}
        array 1 19997
        expect_in log "M19997 resumes at iteration 9016"
    done
}

test_a_plain_job_takes_up_checkpoints_and_tells_of_rows_that_it_passes_over() {
    task 0 1 2-100 3021377 --engine gmp --order ascending --time-limit 0.5s
    run "$LLSWEEP" sweep 2-100 3021377 --engine gmp -o t.csv --time-limit 0.3s
    expect_stderr "M3021377 resumes at iteration"
    expect_stderr "a job array has left rows in t.csv.shards/"
    show_status
    expect_not_in stdout tasks
}

test_a_deeper_search_adds_to_the_rows_of_the_table() {
    "$LLSWEEP" sweep 2-500 -o t.csv 2>stderr
    cp t.csv plain.csv
    "$LLSWEEP" sweep 2-600 --factor-bits 20 -o plain.csv 2>stderr
    array 3 2-600 --factor-bits 20
    expect_same_mathematics t.csv plain.csv
    expect_same <(columns searches t.csv) <(columns searches plain.csv)
    array 2 2-600 --factor-bits 20
    expect_equal "$(computed)" 0
}

test_proofs_are_neither_made_again_nor_lost() {
    "$LLSWEEP" sweep 100-200 --proof -o t.csv 2>stderr
    cp -r t.csv.proofs before
    rm t.csv.proofs/M131.proof
    array 2 100-200 --proof
    expect_equal "$(computed)" 1
    array 3 100-200 --proof --certify --interim 50
    expect_not_in log "prp iteration"
    expect_equal "$(columns certified t.csv | uniq)" yes
    diff -r before t.csv.proofs
}

test_status_and_report_show_the_whole_array() {
    local set=(2-1000 2976221 3021377 --engine gmp --order ascending)
    "$LLSWEEP" sweep 2-500 -o t.csv 2>stderr
    task 2 3 "${set[@]}"
    expect_status 0
    show_status
    expect_stdout "t.csv: stopped with work left; unless tasks wait in the queue"
    expect_stdout "3: 1 finished, 0 running, 2 waiting or stopped"
    expect_stdout "168 of 170 numbers"
    expect_stdout "rows         168: 14 prime, 154 composite"

    "$LLSWEEP" sweep "${set[@]}" -o t.csv.shards/0-of-3.csv --shard 0/3 --in-array 2>log &
    wait_until grep -qs "^test M3021377" t.csv.shards/0-of-3.csv.progress
    show_status
    expect_stdout "t.csv: running"
    expect_stdout "3: 1 finished, 1 running, 1 waiting or stopped"
    expect_stdout "long tests   M3021377 on $(hostname): iteration"
    run "$LLSWEEP" report t.csv -o -
    expect_stdout "<b>168</b>rows"
    expect_stdout "168 of 170 numbers decided, 2 with no row (the first is M2976221)"
    expect_stdout "None yet: the sweep is running"
    kill -s USR1 $!
    await $!

    # What the last array had left to do is no part of this one.
    task 2 3 2-1100
    show_status
    expect_stdout "3: 1 finished, 0 running, 2 waiting or stopped"
    expect_stdout "$("$LLSWEEP" merge t.csv t.csv.shards/*.csv -o all.csv 2>stderr && grep -c ^M all.csv) of 184 numbers"
    task 0 3 2-1100
    task 1 3 2-1100
    show_status
    expect_stdout "stopped before its shards were merged"
    expect_stdout "184 of 184 numbers, 100.0%"
}

test_status_shows_the_shards_of_an_older_job_script() {
    mkdir t.csv.shards
    "$LLSWEEP" sweep 2-100 --shard 0/2 -o t.csv.shards/0-of-2.csv 2>stderr
    show_status
    expect_stdout "stopped before its shards were merged"
    expect_stdout "rows         $(grep -c ^M t.csv.shards/0-of-2.csv):"
}

test_a_task_that_cannot_be_part_of_the_table_changes_nothing() {
    run "$LLSWEEP" sweep 2-100 --shard 0/2 --in-array -o t.csv
    expect_status 2
    expect_stderr "CSV.shards/I-of-N.csv"
    cp -r "$ROOT/tests/fixtures/format1/table.csv.checkpoints" t.csv.checkpoints
    cp "$ROOT/tests/fixtures/format1/table.csv" t.csv
    task 0 1 2-200 19997 --start 10
    expect_status 2
    expect_stderr "t.csv: M3 was made with start 4"
    echo "my notes" >t.csv
    task 0 1 2-200 19997
    expect_status 2
    expect_equal "$(ls t.csv.shards)" ""
    diff -r t.csv.checkpoints "$ROOT/tests/fixtures/format1/table.csv.checkpoints"
}

run_tests
