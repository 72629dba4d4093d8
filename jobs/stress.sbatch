#!/usr/bin/env bash
#SBATCH --job-name=llsweep-stress
#SBATCH --time=00:20:00
#SBATCH --hint=nomultithread
##SBATCH --account=YOUR_ACCOUNT
#
# Burns in every task's core. The table goes to stress-JOBID.csv, and the log ends by naming the
# nodes to keep a sweep off. The job fails if any core erred.
#
#     sbatch --nodes=16 --ntasks-per-node=128 stress.sbatch --time-limit 10m
#
# The arguments are those of 'llsweep stress'. Environment and modules are those of sweep.sbatch,
# which must be beside this file.
set -euo pipefail

# As original_script in sweep.sbatch, which cannot be called until that file is found.
original=$(scontrol show job "${SLURM_JOB_ID:?submit this script with sbatch}" | sed -n 's/^ *Command=//p')
[[ $original == /* ]] || original=$SLURM_SUBMIT_DIR/$original
while [[ ! -f $original && $original == *' '* ]]; do original=${original% *}; done
# shellcheck source=sweep.sbatch
source "$(dirname "$original")/sweep.sbatch"

prepare_launch
table=stress-$SLURM_JOB_ID.csv
launch stress "$@" >"$table"
[[ -s $table ]] || rm -f -- "$table"
[[ ! -e $table ]] || say "a row for each rank is in $table"
exit "$status"
