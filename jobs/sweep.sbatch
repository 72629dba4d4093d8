#!/usr/bin/env bash
#SBATCH --job-name=llsweep
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --hint=nomultithread
##SBATCH --account=YOUR_ACCOUNT
#
# Sweeps across all of a job's tasks, and requeues the job until the sweep is done.
#
#     sbatch --ntasks=256 sweep.sbatch 1M-2M --factor -o table.csv
#
# The arguments are those of 'llsweep sweep', or 'fermat' and its own. From the environment:
#     LLSWEEP            the program, if it is neither built or installed beside this file nor on PATH
#     LLSWEEP_LAUNCHER   srun, mpirun or a whole launcher line; srun by default, if it has PMIx
#
# The other scripts here source this file for its functions.
set -euo pipefail

load_modules() {
    : # The modules that llsweep was built with, such as: module load openmpi gmp hwloc
}

FAILED=1        # llsweep's status for a failure, such as a full disk
BAD_INPUT=2     # for a command that can never succeed
STOPPED=75      # and for "work is left, and everything is saved"
CANNOT_RUN=126  # a shell's status for a program that it may not run
NOT_FOUND=127   # and for one that is missing, or lacks a library
MAX_IDLE_RUNS=3 # runs in a row that may save nothing new

say() {
    echo "llsweep job: $*" >&2
}

refuse() {
    say "$*"
    exit 2
}

# Sets $table, and $arguments to the command and everything but the output option.
read_arguments() {
    arguments=(sweep) table=''
    case ${1:-} in sweep | fermat) arguments=("$1") && shift ;; esac
    (($# > 0)) || refuse "give the numbers to sweep, such as: 100k-200k -o table.csv"
    while (($# > 0)); do
        case $1 in
        -o | --output) table=${2:-} && { shift 2 || refuse "$1 needs a file name"; } ;;
        --output=*) table=${1#*=} && shift ;;
        -o?*) table=${1#-o} && shift ;;
        *) arguments+=("$1") && shift ;;
        esac
    done
    [[ $table != - ]] || refuse "the table must be a file, so that the sweep can resume"
}

# Named after the arguments, so that the same command finds the same table.
default_table_name() {
    local name
    name=$(printf %s "${arguments[*]}" | tr -cs 'A-Za-z0-9.,=-' _)
    ((${#name} <= 100)) || name=${name:0:80}_$(cksum <<<"$name" | cut -d' ' -f1)
    echo "$name.csv"
}

# To Slurm, the plain id of an array's last task also means the whole array.
job_id() {
    if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
        echo "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
    else
        echo "$SLURM_JOB_ID"
    fi
}

# job_shows REGEX: whether a field of the job's record begins so.
job_shows() {
    [[ $(scontrol show job "$(job_id)") =~ [[:space:]]($1) ]]
}

# Slurm runs a copy of this script from its spool folder, but remembers where the original is.
# Some versions add the arguments to that path, which may have spaces of its own. After
# 'sbatch --chdir' it may be relative to the folder that the job was submitted from.
original_script() {
    local script
    script=$(scontrol show job "$(job_id)" | sed -n 's/^ *Command=//p')
    [[ $script == /* ]] || script=$SLURM_SUBMIT_DIR/$script
    while [[ ! -f $script && $script == *' '* ]]; do script=${script% *}; done
    echo "$script"
}

find_program() {
    local folder
    [[ -z ${LLSWEEP:-} ]] || { command -v "$LLSWEEP" && return; } || return 1
    folder=$(dirname "$(original_script)")
    command -v "$folder/../build/llsweep" || command -v "$folder/../../../bin/llsweep" ||
        command -v llsweep || command -v "$SLURM_SUBMIT_DIR/build/llsweep"
}

choose_launcher() {
    local choice=${LLSWEEP_LAUNCHER:-}
    if [[ -z $choice ]]; then
        choice=mpirun
        [[ $(srun --mpi=list 2>&1) != *pmix* ]] || choice=srun
    fi
    case $choice in
    srun) launcher=(srun --mpi=pmix --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}") ;;
    mpirun) launcher=(mpirun --bind-to none ${SLURM_NTASKS:+-np "$SLURM_NTASKS"}) ;;
    *) read -ra launcher <<<"$choice" ;;
    esac
    # Otherwise srun lets the other ranks wait for a dead one. A variable reaches any srun line.
    export SLURM_KILL_BAD_EXIT=1
}

prepare_launch() {
    set +u # module systems use unset variables freely
    load_modules
    set -u
    program=$(find_program) || refuse "cannot find llsweep; build it, or set LLSWEEP to its path"
    choose_launcher
}

prepare_job() {
    [[ -n ${SLURM_JOB_ID:-} ]] || refuse "submit this script with sbatch"
    read_arguments "$@"
    table=${table:-$(default_table_name)}
    prepare_launch
}

# Runs llsweep, and sets $status and $signalled. A shell handles signals at once only while in
# 'wait', and at some sites it is the only one to get them. Each is passed on as USR1, which
# launchers hand to the ranks: they answer TERM by killing them.
launch() {
    local pid
    "${launcher[@]}" "$program" "$@" &
    pid=$! signalled=''
    trap 'signalled=1; kill -USR1 "${pid:-}" 2>/dev/null || true' USR1 USR2 TERM HUP XCPU
    while kill -0 "$pid" 2>/dev/null; do
        wait "$pid" || true
    done
    status=0
    wait "$pid" || status=$?
}

# Changes whenever a row is added or a checkpoint moves on.
saved_work() {
    cat -- "$1" 2>/dev/null | wc -l || true
    grep -ra -m 1 --include='*.ckpt' '^iteration ' -- "$1.checkpoints" 2>/dev/null | sort || true
}

# table_is_complete TABLE [OPTION]...: only llsweep knows which rows the arguments ask for, so it
# is asked, alone and with no time to compute. A progress file spares the question.
table_is_complete() {
    [[ -f $1 && ! -e $1.progress ]] &&
        "$program" "${arguments[@]}" -o "$@" --time-limit 0.001s &>/dev/null
}

# Whether the run was ended from outside, and did not fail. Only the statuses of a failure can be
# listed: for a killed rank, a launcher gives the signal, or 128 more, or whatever error code the
# other ranks' MPI aborted with. After a signal, even those statuses may be the launcher's own.
# Pre-emption signals only the job's steps, and so the daemons of mpirun but not us.
run_was_interrupted() {
    ((status != BAD_INPUT)) || return 1
    ((status != FAILED && status != CANNOT_RUN && status != NOT_FOUND)) ||
        [[ -n $signalled ]] || job_shows 'PreemptTime=[^N]'
}

# A job that its owner cancelled also stops with work left, and must stay cancelled.
job_is_wanted() {
    job_shows 'JobState=RUNNING|Reason=TimeLimit'
}

# sweep_or_requeue TABLE [OPTION]...: returns when the table is complete, and exits otherwise.
sweep_or_requeue() {
    local output=$1 before idle_runs advice='submit it again with a longer --time'
    before=$(saved_work "$output")
    say "run $((${SLURM_RESTART_COUNT:-0} + 1)): ${launcher[*]} $program ${arguments[*]} -o $*"
    launch "${arguments[@]}" -o "$@"
    idle_runs=$(cat -- "$output.idle-runs" 2>/dev/null || echo 0)
    rm -f -- "$output.idle-runs"
    # A launcher's status cannot tell: it is that of a kill if the sweep has finished without a
    # frozen rank, and srun gives 0 if it could not start the tasks at all.
    ((status == STOPPED || status == BAD_INPUT)) || ! table_is_complete "$@" || return 0
    run_was_interrupted || exit "$status"

    if ((status != STOPPED)); then
        say "the ranks were cut off: ${launcher[0]} ended with status $status"
        advice='see above for what ended them'
    fi
    if ! job_is_wanted; then
        say "work is left; unless Slurm requeues the job, submit the same command again to resume"
        exit "$STOPPED"
    fi
    if [[ $(saved_work "$output") == "$before" ]]; then
        if ((++idle_runs >= MAX_IDLE_RUNS)); then
            say "$idle_runs runs in a row saved nothing new; $advice"
            exit 1
        fi
        echo "$idle_runs" >"$output.idle-runs"
    fi
    say "work is left; requeueing"
    scontrol requeue "$(job_id)" || say "Slurm refused; submit the same command again to resume"
    exit "$STOPPED"
}

if [[ ${BASH_SOURCE[0]} == "$0" ]]; then
    prepare_job "$@"
    sweep_or_requeue "$table"
    say "done: $table"
fi
