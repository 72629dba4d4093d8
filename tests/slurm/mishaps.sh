#!/usr/bin/env bash
# What the job scripts make of killed ranks, pre-emption and failures, on a real Slurm.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/cluster.sh"
source "$(dirname "$0")/submit.sh"
source "$(dirname "$0")/slow_sweep.sh"

# Killed ranks

kill_a_worker_and_then_the_root() {
    submit_slow_sweep 2 --checkpoint-every 0.2s
    kill_rank 1
    restart_when_requeued 1
    kill_rank 0
    finish_after_requeue 2
}

test_killed_ranks_requeue_under_srun() {
    LLSWEEP_LAUNCHER=srun kill_a_worker_and_then_the_root
}

test_killed_ranks_requeue_under_mpirun() {
    LLSWEEP_LAUNCHER=mpirun kill_a_worker_and_then_the_root
}

# submit_with_launcher_status STATUS
submit_with_launcher_status() {
    printf '#!/bin/sh\nexit %d\n' "$1" >"gives-$1"
    chmod +x "gives-$1"
    LLSWEEP_LAUNCHER=./gives-$1 submit "$JOBS/sweep.sbatch" 2-100 -o "$1.csv"
}

# What a killed rank gives under MPICH, and on Open MPI 5 over TCP; tests/stacks/ has the real ones.
test_the_statuses_of_other_mpis_for_a_killed_rank_requeue() {
    local given
    for given in 9 14; do
        submit_with_launcher_status $given
        expect_requeue 1
    done
}

test_a_frozen_rank_is_left_behind_under_both_launchers() {
    local launcher
    for launcher in srun mpirun; do
        rm -f t.csv stderr
        LLSWEEP_LAUNCHER=$launcher LLSWEEP=$SCRATCH/slow-llsweep submit_to_both_nodes \
            19937-20100 -o t.csv --rank-timeout 1s
        wait_until grep -qs "to do, on" stderr
        kill -STOP "$(<rank-1.pid)"
        expect_job_ends_with "JobState=COMPLETED.*Restarts=0"
        expect_stderr "sbatch --exclude=n2"
        expect_table_of_a_local_run sweep 19937-20100
    done
}

test_the_stress_job_names_the_node_that_errs() {
    # shellcheck disable=SC2016
    printf '#!/bin/sh\n[ "$SLURMD_NODENAME" = n1 ] || export LLSWEEP_FAULT=zero,100\nexec %q "$@"\n' \
        "$BUILD/llsweep_faulty" >faulty-on-n2
    chmod +x faulty-on-n2
    LLSWEEP=$PWD/faulty-on-n2 submit --nodes=2 --ntasks=2 "$JOBS/stress.sbatch" --time-limit 2s
    expect_job_ends_with "JobState=FAILED.*ExitCode=1:"
    expect_equal "$(columns rank,errors "stress-$job.csv" | xargs)" "0,0 1,1"
    grep -q 'sbatch --exclude=.*n2$' stderr
}

test_a_rank_that_always_dies_fails_the_job() {
    printf '#!/bin/sh\nkill -KILL $$\n' >always-killed
    chmod +x always-killed
    LLSWEEP=$PWD/always-killed submit "$JOBS/sweep.sbatch" 2-100 -o t.csv
    restart_when_requeued 1
    restart_when_requeued 2
    expect_job_ends_with "JobState=FAILED.*Restarts=2"
    expect_stderr "3 runs in a row saved nothing new"
}

# As when a sweep has finished without a frozen rank, and has the launcher kill that one.
write_launcher_that_reports_a_kill() {
    printf '#!/bin/sh\n[ -e fail-at-once ] || srun --mpi=pmix "$@"\nexit 137\n' >reports-a-kill
    chmod +x reports-a-kill
    export LLSWEEP_LAUNCHER=./reports-a-kill
}

test_a_kill_after_the_last_row_is_no_loss() {
    write_launcher_that_reports_a_kill
    submit_to_both_nodes 2-500 -o t.csv
    expect_job_ends_with "JobState=COMPLETED.*Restarts=0"
    expect_table_of_a_local_run sweep 2-500
}

test_nor_is_a_failure_of_the_launcher_itself() {
    write_launcher_that_reports_a_kill
    sed -i s/137/1/ reports-a-kill
    submit_to_both_nodes 2-500 -o t.csv
    expect_job_ends_with "JobState=COMPLETED.*Restarts=0"
}

test_a_launcher_that_starts_nothing_and_gives_0_is_not_believed() {
    LLSWEEP_LAUNCHER=true submit_to_both_nodes 2-500 -o t.csv
    expect_requeue 1
}

test_the_finished_table_of_a_narrower_sweep_is_not_taken_for_done() {
    "$LLSWEEP" sweep 2-500 -o t.csv 2>local.log
    cp t.csv before.csv
    write_launcher_that_reports_a_kill
    touch fail-at-once
    submit_to_both_nodes 2-600 -o t.csv
    expect_requeue 1
    expect_same t.csv before.csv
}

# Pre-emption and signals. No checkpoint falls due in these runs, so only the stop can save one.

is_under_way() {
    "$LLSWEEP" status t.csv 2>/dev/null | grep -E '[1-9][0-9.]*% of the work' >/dev/null
}

preempt() {
    sbatch --quiet --partition=urgent --nodes=2 --output=/dev/null --wrap=true
}

# Each node has a long test to save.
preempt_and_finish() {
    NUMBERS+=,86249
    submit_slow_sweep 2
    wait_until is_under_way
    preempt
    finish_after_requeue 1
    expect_stderr "M86249 resumes"
}

test_a_preempted_job_resumes_under_srun() {
    LLSWEEP_LAUNCHER=srun preempt_and_finish
}

test_a_preempted_job_resumes_under_mpirun() {
    LLSWEEP_LAUNCHER=mpirun preempt_and_finish
}

# Such a job has no step to warn, so it is Slurm that ends and requeues it.
test_a_preempted_job_on_one_node_resumes_under_mpirun() {
    scontrol update PartitionName=p GraceTime=1
    LLSWEEP_LAUNCHER=mpirun submit_slow_sweep 1
    wait_until is_under_way
    preempt
    wait_until job_has JobState=PENDING
    scontrol update PartitionName=p GraceTime=600
    finish_after_requeue 1
}

test_a_launcher_that_fails_of_preemption_requeues() {
    printf '#!/bin/sh\nsrun sh -c "touch running; exec sleep 600"\nexit 1\n' >fails-with-its-step
    chmod +x fails-with-its-step
    LLSWEEP_LAUNCHER=./fails-with-its-step submit_to_both_nodes 2-500 -o t.csv
    wait_until test -e running
    preempt
    expect_requeue 1
}

# With proctrack/cgroup, the children of the batch shell get no signal.
test_term_for_the_batch_shell_alone_saves_the_work() {
    LLSWEEP_LAUNCHER=mpirun submit_slow_sweep 1
    wait_until is_under_way
    scancel --batch --signal=TERM "$job"
    finish_after_requeue 1
}

test_the_batch_shell_passes_each_warning_on() {
    local signal
    cat >listens <<'END'
#!/bin/sh
trap 'touch warned' USR1
touch listening
until [ -e enough ]; do sleep 0.1; done
exec "$@"
END
    chmod +x listens
    LLSWEEP_LAUNCHER=./listens submit "$JOBS/sweep.sbatch" 2-500 -o t.csv
    wait_until test -e listening
    for signal in HUP XCPU USR2; do
        scancel --batch --signal="$signal" "$job"
        wait_until test -e warned
        rm warned
    done
    touch enough
    expect_job_ends_with JobState=COMPLETED
}

test_a_cancelled_job_saves_and_stays_cancelled_under_mpirun() {
    LLSWEEP_LAUNCHER=mpirun submit_slow_sweep 2
    wait_until is_under_way
    scancel "$job"
    expect_job_ends_with "JobState=CANCELLED.*Restarts=0"
    has_saved M86243 -gt 0
}

# Failures

test_a_program_that_cannot_start_fails_the_job_once() {
    submit_with_launcher_status 127
    expect_job_ends_with "JobState=FAILED.*Restarts=0.*ExitCode=127:0"
}

# To llsweep, a limit on the size of files is a full disk.
fill_the_disk() {
    printf '#!/usr/bin/env bash\nexec prlimit --fsize=20000 %q "$@"\n' "$LLSWEEP" >cramped
    chmod +x cramped
    PMIX_MCA_gds=hash LLSWEEP=$PWD/cramped submit_to_both_nodes 2-5000 -o t.csv
    expect_job_ends_with "JobState=FAILED.*Restarts=0.*ExitCode=1:0"
    expect_stderr "File too large"
}

test_a_full_disk_fails_the_job_once_under_srun() {
    LLSWEEP_LAUNCHER=srun fill_the_disk
}

test_a_full_disk_fails_the_job_once_under_mpirun() {
    LLSWEEP_LAUNCHER=mpirun fill_the_disk
}

start_cluster
run_tests
