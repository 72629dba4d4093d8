#!/usr/bin/env bash
# Usage: tests/bench/parts.sh
#
# One long search on one rank and on two, on a quiet machine. Both must give the same row.
# FACTOR and PMINUS1 in the environment replace the worktodo lines. Each rank has the same memory in
# both runs, which MEMORY sets: with an even share of the node, one rank would have twice as much.
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/timing.sh"

echo "${FACTOR:-Factor=100000007,60,62}" >trial.txt
echo "${PMINUS1:-Pminus1=1,2,20011,-1,100000,50000000000}" >pm1.txt

for search in trial pm1; do
    for ((round = 0; round < ROUNDS; round++)); do
        for ranks in 1 2; do
            rm -rf $ranks.csv*
            clock $search.$ranks mpirun -q -np $ranks "$LLSWEEP" sweep --from $search.txt \
                --memory "${MEMORY:-256M}" -o $ranks.csv
        done
        expect_same_mathematics 1.csv 2.csv
        expect_same <(columns searches 1.csv) <(columns searches 2.csv)
    done
    grep -F "is cut into" stderr || echo "$search was not cut"
done
cpu_model
for search in trial pm1; do
    cat $search.txt
    compare "on one rank" $search.1 $search.1
    compare "on two ranks" $search.2 $search.1
done
