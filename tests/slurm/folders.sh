#!/usr/bin/env bash
# The job scripts, named by a relative path and told to run in another folder.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/cluster.sh"
source "$(dirname "$0")/submit.sh"

# submit_elsewhere SBATCH_ARGUMENT...: waits for the job, and moves to the folder that it ran in.
submit_elsewhere() {
    mkdir "run here"
    ln -s "$JOBS" "the jobs"
    submit --chdir="run here" "$@"
    cd "run here"
    expect_job_ends_with JobState=COMPLETED
}

test_a_sweep_finds_the_program_beside_its_script() {
    submit_elsewhere "the jobs/sweep.sbatch" 2-500 -o t.csv
    expect_table_of_a_local_run sweep 2-500
}

test_an_array_finds_the_script_that_it_sources() {
    submit_elsewhere --array=0-1 "the jobs/array.sbatch" 2-500 -o t.csv
    expect_table_of_a_local_run sweep 2-500
}

test_so_does_the_stress_job() {
    submit_elsewhere --nodes=2 --ntasks=2 "the jobs/stress.sbatch" --time-limit 0.5s
    expect_equal "$(columns rank,errors "stress-$job.csv" | xargs)" "0,0 1,0"
}

start_cluster
run_tests
