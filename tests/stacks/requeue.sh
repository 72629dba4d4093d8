#!/usr/bin/env bash
# A killed rank and a failure under Slurm, on the MPI that $STACK names.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/../slurm/cluster.sh"
source "$(dirname "$0")/stack.sh"
source "$(dirname "$0")/../slurm/submit.sh"
source "$(dirname "$0")/../slurm/slow_sweep.sh"

test_a_killed_rank_requeues_the_job() {
    submit_slow_sweep 2 --checkpoint-every 0.2s
    kill_rank 1
    finish_after_requeue 1
    expect_stderr "the ranks were cut off"
}

test_a_failure_of_its_own_does_not() {
    touch t.csv.checkpoints
    submit_to_both_nodes "${ENDLESS[@]}" -o t.csv
    expect_job_ends_with "JobState=FAILED.*Restarts=0.*ExitCode=1:0"
    expect_stderr "cannot write checkpoints"
}

start_cluster
run_tests
