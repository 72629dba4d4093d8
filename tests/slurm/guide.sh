#!/usr/bin/env bash
# Runs the commands of docs/guide.md, on exponents a tenth as large, and fails if one of them does.
# A command is an indented line that begins with "$ ", or a fenced block of Python or R.
# shellcheck disable=SC2016
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/cluster.sh"

GUIDE=$(realpath "${GUIDE:-$ROOT/docs/guide.md}")
# Debian's pandas is for Debian's Python, which need not be the first on PATH.
PYTHON=${PYTHON:-/usr/bin/python3}

# The guide as a shell script. After a block has loaded the table, it also writes two of its columns
# back, so that a test can see whether any digit was lost.
guide_as_script() {
    awk -v python="$PYTHON" '
        /^    \$ / { print substr($0, 7) "\ntest $? = 0"; next } # set -e overlooks "false && true"
        /^```python$/ {
            print python " - <<\"END\""
            ending = "table[[\"res64\", \"factor\"]].to_csv(\"pandas.txt\", header=False, index=False)"
            next
        }
        /^```r$/ {
            print "Rscript - <<\"END\""
            ending = "writeLines(paste(table$res64, table$factor, sep = \",\"), \"r.txt\")"
            next
        }
        /^```$/ && ending { print ending "\nEND"; ending = "" }
        ending' "$GUIDE" | sed -E 's/\b([0-9]+)0k\b/\1k/g'
}

# Takes the place of sbatch, so that the next command finds the job done. "sbatch --wait" would do
# the same, but asks only every few seconds.
sbatch_and_wait() {
    local job
    job=$(sbatch --parsable "$@")
    wait_until queue_is_empty
    [[ $(scontrol show job "$job") == *JobState=COMPLETED* ]] ||
        fail "the job failed:" "$(cat "slurm-$job.out")"
}
export -f sbatch_and_wait wait_until queue_is_empty fail

# run_guide SED_SCRIPT: runs the guide, with that edit, in a folder that has only the parts of a
# checkout that it names. jobs/local.sh gets a cmake that keeps the build as it is.
run_guide() {
    mkdir build bin
    ln -s "$LLSWEEP" build/llsweep
    ln -s "$ROOT/jobs" "$ROOT/results" .
    ln -s "$(type -P true)" bin/cmake
    guide_as_script | sed -E "$1" >guide.sh
    run env -u LLSWEEP BUILD="$PWD/build" PATH="$PWD/bin:$PATH" bash -euxo pipefail guide.sh
}

expect_the_whole_job_was_done() {
    expect_status 0
    expect_stdout "table.csv: 366 rows, no problems" # the primes from 2,000 to 5,000
    expect_in referee/certified.csv M4423,yes,probable-prime
    columns res64,factor table.csv >cells.txt
    grep -qE ',[0-9]{17}' cells.txt || fail "no factor is long enough to be rounded"
    expect_same pandas.txt cells.txt
    expect_same r.txt cells.txt
}

# This test comes first, since the guide names the logs of jobs 1 and up.
test_on_slurm() {
    run_guide 's/^sbatch /sbatch_and_wait /'
    expect_the_whole_job_was_done
}

# As the guide tells a reader who has no Slurm. The plan has been run above.
test_on_one_machine() {
    run_guide 's,^sbatch .*jobs/sweep.sbatch,jobs/local.sh,; /slurm-[0-9]+\.out|^llsweep plan /d'
    expect_the_whole_job_was_done
}

test_a_job_that_fails_ends_the_guide() {
    run_guide '/^llsweep plan /d; s/^sbatch (.*)/sbatch_and_wait \1 --no-such-option/'
    expect_status 1
    expect_stderr "the job failed"
    [[ ! -e table.csv ]]
}

use_one_node_of_two_cores
start_cluster
run_tests
