# A sweep that lasts until a test has interfered with it. Sourced after submit.sh.
# shellcheck shell=bash

NUMBERS=2-500,86243

# Stands in for llsweep, and leaves each rank's process id in a file. The exact engine gives a test
# the time to interfere, until the file "hurry" lets the job finish with the fast one.
cat >"$SCRATCH/slow-llsweep" <<END
#!/usr/bin/env bash
echo \$\$ >"rank-\${PMIX_RANK:-\${PMI_RANK:-0}}.pid"
[[ -e hurry ]] || set -- "\$@" --engine gmp
exec $(printf %q "$LLSWEEP") "\$@"
END
chmod +x "$SCRATCH/slow-llsweep"

# submit_slow_sweep NODES [OPTION OF SWEEP]...
submit_slow_sweep() {
    LLSWEEP=$SCRATCH/slow-llsweep submit --nodes="$1" --ntasks="$1" "$JOBS/sweep.sbatch" \
        "$NUMBERS" -o t.csv "${@:2}"
}

# finish_after_requeue COUNT
finish_after_requeue() {
    expect_requeue "$1"
    has_saved M86243 -gt 0
    touch hurry
    restart_when_requeued "$1"
    expect_job_ends_with "JobState=COMPLETED.*Restarts=$1"
    expect_stderr "M86243 resumes"
    expect_table_of_a_local_run sweep "$NUMBERS"
}

# kill_rank RANK: once this run has saved something.
kill_rank() {
    wait_until has_saved M86243 -gt "$(saved_iteration M86243)"
    kill -KILL "$(<"rank-$1.pid")"
}
