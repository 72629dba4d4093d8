#!/usr/bin/env bash
# A table that job arrays extend, on a real Slurm.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/cluster.sh"
source "$(dirname "$0")/submit.sh"

primes_to() {
    seq 2 "$1" | factor | awk 'NF == 2' | wc -l
}

# extend TASKS FROM TO: watches an array take the table from one end to the other. Tasks wait for
# two cores, and `status` must count those too.
extend() {
    local before after shown last=0 seen=0
    before=$(primes_to "$2") after=$(primes_to "$3")
    submit --array="0-$(($1 - 1))" --output="log.$1.%a" "$JOBS/array.sbatch" "2-$3" -o t.csv
    wait_until test -e t.csv.shards/progress
    until queue_is_empty; do
        "$LLSWEEP" status t.csv >stdout
        if grep -q "tasks  *$1:" stdout; then
            shown=$(sed -nE "s/^  done +([0-9]+) of $after numbers.*/\1/p" stdout)
            ((shown >= before && shown >= last && shown <= after)) || fail "$(<stdout)"
            last=$shown seen=$((seen + 1))
        else
            expect_stdout "rows         $after:"
        fi
    done
    ((seen > 0))
    expect_equal "$(cat "log.$1".* | awk '/ to do, on / { sum += $2 } END { print sum }')" $((after - before))
    "$LLSWEEP" status t.csv >stdout
    expect_stdout "t.csv: finished"
    expect_stdout "rows         $after:"
}

test_a_table_is_extended_by_an_array_and_by_one_of_another_size() {
    submit_to_both_nodes 2-6000 -o t.csv
    expect_job_ends_with JobState=COMPLETED
    cp t.csv before.csv
    extend 3 6000 9000
    extend 4 9000 11000
    expect_table_of_a_local_run sweep 2-11000
    expect_same <(head -n "$(wc -l <before.csv)" t.csv) before.csv
    expect_equal "$(grep -c "\"slurm_job\":\"${job}_[0-3]\"" t.csv.runs)" 4
    expect_equal "$(columns run t.csv | sort -u | wc -l),$(wc -l <t.csv.runs)" 8,8
}

test_an_array_finishes_a_job_that_was_cancelled() {
    submit_to_both_nodes 2-500,86243 --engine gmp --checkpoint-every 0.2s -o t.csv
    wait_until has_saved M86243 -gt 0
    scancel "$job"
    submit --array=0-1 --output=log.%a "$JOBS/array.sbatch" 2-500,86243 -o t.csv
    wait_until queue_is_empty
    grep -q "M86243 resumes at iteration" log.*
    expect_table_of_a_local_run sweep 2-500,86243
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs t.csv.shards"
}

test_the_same_arguments_with_a_longer_list_are_another_sweep() {
    local last
    for last in 1000 2000; do
        echo "2-$last" >list.txt
        submit --array=0-2%1 "$JOBS/array.sbatch" --from list.txt -o t.csv
        wait_until queue_is_empty
        expect_table_of_a_local_run sweep "2-$last"
    done
}

start_cluster
run_tests
