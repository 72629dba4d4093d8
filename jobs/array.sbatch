#!/usr/bin/env bash
#SBATCH --job-name=llsweep
#SBATCH --array=0-15
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --hint=nomultithread
##SBATCH --account=YOUR_ACCOUNT
#
# Sweeps as a job array: small jobs, each with one shard of equal cost, which start sooner than one
# large job. Each requeues itself until its shard is done, and the last to finish merges them.
# What the table or the shards of an earlier array already have is not computed again.
#
#     sbatch --array=0-63 --ntasks=4 array.sbatch 1M-2M --factor -o table.csv
#
# Arguments, environment and modules are those of sweep.sbatch, which must be beside this file.
set -euo pipefail

# As original_script in sweep.sbatch, which cannot be called until that file is found.
task=${SLURM_ARRAY_JOB_ID:?submit this script with sbatch}_$SLURM_ARRAY_TASK_ID
original=$(scontrol show job "$task" | sed -n 's/^ *Command=//p')
[[ $original == /* ]] || original=$SLURM_SUBMIT_DIR/$original
while [[ ! -f $original && $original == *' '* ]]; do original=${original% *}; done
# shellcheck source=sweep.sbatch
source "$(dirname "$original")/sweep.sbatch"

shard_table() {
    echo "$table.shards/$1-of-$shards.csv"
}

# A finished shard is marked with the array's id, so that a mark of an earlier array does not count.
all_shards_are_done() {
    local shard
    for ((shard = 0; shard < shards; shard++)); do
        [[ $(cat -- "$(shard_table "$shard").done" 2>/dev/null) == "$SLURM_ARRAY_JOB_ID" ]] || return 1
    done
}

# The shards of earlier arrays go in too, since the tasks have skipped what those had.
merge_shards() {
    local file tables=()
    # Two tasks may finish together; renaming a mark elects one.
    mv -- "$(shard_table 0).done" "$(shard_table 0).merged" 2>/dev/null || return 0
    for file in "$table.shards"/*.csv; do
        [[ ! -s $file ]] || tables+=("$file")
    done
    rm -f -- "$table.progress" "$table.shards"/*.progress # those of the runs that this one took over
    "$program" merge -o "$table" -- "${tables[@]}"
    rm -f -- "$table.shards/progress" # which has made status look at the shards
    say "done: $table"
}

prepare_job "$@"
shards=$SLURM_ARRAY_TASK_COUNT
((SLURM_ARRAY_TASK_MAX == shards - 1)) ||
    refuse "number the tasks from 0 without gaps, such as --array=0-15; a task whose shard is done ends at once"

mkdir -p -- "$table.shards"
own_table=$(shard_table "$SLURM_ARRAY_TASK_ID")
rm -f -- "$own_table.done"
sweep_or_requeue "$own_table" --shard "$SLURM_ARRAY_TASK_ID/$shards" --in-array
echo "$SLURM_ARRAY_JOB_ID" >"$own_table.done"
if all_shards_are_done; then
    merge_shards
fi
