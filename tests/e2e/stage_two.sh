#!/usr/bin/env bash
# --memory, --keep-stage1, and what plan says of searches.
source "$(dirname "$0")/../lib.sh"

# Of M1409. Its k is 3 * 7^2 * 61 * 10453, so it takes B1 = 61 and B2 = 10453.
FACTOR=264136919719
KEPT=t.csv.stage1/M1409.pm1

# search ARGUMENT...: on t.csv.
search() {
    run "$LLSWEEP" sweep "$@" --no-test -o t.csv
    expect_status 0
}

# expect_refusal TEXT ARGUMENT...
expect_refusal() {
    run "$LLSWEEP" "${@:2}"
    expect_status 2
    expect_stderr "$1"
    [[ ! -s stdout ]] || fail "it printed a result"
}

# expect_kept FILE B1: the file has that B1, and the power that Python computes for it.
expect_kept() {
    python3 - "$@" <<'EOF' || fail "$1 is not stage 1 to $2"
import functools, math, sys
header, rest = open(sys.argv[1], "rb").read().split(b"\n\n", 1)
fields = dict(line.split(" ", 1) for line in header.decode().split("\n"))
p, b1 = int(fields["number"][1:]), int(sys.argv[2])
lcm = functools.reduce(lambda a, b: a * b // math.gcd(a, b), range(1, b1 + 1))
power = int.from_bytes(rest[:-16], "little")
sys.exit(int(fields["counters"]) != b1 or power != pow(3, 2 * p * lcm, 2**p - 1))
EOF
}

# relabel FILE B1: makes a kept file claim another B1, with a good checksum.
relabel() {
    python3 - "$@" <<'EOF'
import re, sys, zlib
body = open(sys.argv[1], "rb").read()[:-16]
body = re.sub(rb"counters \d+", b"counters " + sys.argv[2].encode(), body, count=1)
open(sys.argv[1], "wb").write(body + b"\ncrc32 %08X\n" % zlib.crc32(body))
EOF
}

test_bad_sizes_and_places_are_refused() {
    local command
    for command in "sweep 1409" "fermat 5" "test 1409" "plan 1409"; do
        # shellcheck disable=SC2086 # several words
        expect_refusal "as in 64M or 64G" $command --pm1 100 --memory 64
    done
    expect_refusal "such as 64M" sweep 1409 --memory 0G -o t.csv
    expect_refusal "such as 64M" sweep 1409 --memory=-1G -o t.csv
    expect_refusal "--keep-stage1 needs -o CSV" sweep 1409 --pm1 100 --keep-stage1
    expect_refusal "--keep-stage1 needs -o CSV" fermat 5 --pm1 100 --keep-stage1 -o -
    expect_refusal "--keep-stage1" test 1409 --pm1 100 --keep-stage1
    expect_equal "$(echo *)" "stderr stdout"
}

test_bounds_that_cannot_run_in_the_memory_are_refused_before_any_work() {
    local command
    search 1409 --pm1 40,1000 --keep-stage1
    cp -r . ../before
    for command in "sweep -o t.csv 1409" "plan -o t.csv 1409" test; do
        # shellcheck disable=SC2086 # several words
        expect_refusal "P-1 on M100000007 " $command 100000007 --pm1 1000 --memory 16M
        expect_stderr "needs --memory"
        # shellcheck disable=SC2086
        expect_refusal "ECM on M100000007 " $command 100000007 --ecm 1000 --memory 16M
    done
    printf 'Pminus1=1,2,%s,-1,1000,20000\n' 100000007 1409 >../worktodo.txt
    expect_refusal "P-1 on M100000007 " sweep --from ../worktodo.txt --memory 16M -o t.csv
    diff -r -x stdout -x stderr . ../before
}

test_the_memory_that_a_refusal_names_is_enough() {
    local least
    expect_refusal "needs --memory" sweep 1409 --pm1 100,20000 --memory 1K
    least=$(sed -n 's/.*needs --memory \([0-9]*[KMG]\) .*/\1/p' stderr)
    search 1409 --pm1 100,20000 --memory "$least"
    expect_equal "$(columns factor t.csv)" $FACTOR

    # It is no bound on work that has no stage 2, or on searches that are done.
    search 1409,1423 --factor-bits 20 --memory 1K
    search 1409 --pm1 100,20000 --memory 1K
}

test_memory_changes_no_row_and_is_only_an_upper_bound() {
    local asked=(1300-1500 --pm1 "100,20000" --ecm 200 --curves 2 --no-test)
    "$LLSWEEP" sweep "${asked[@]}" -o plain.csv 2>stderr
    run_ranks 2 sweep "${asked[@]}" --memory 16mb --keep-stage1 -o t.csv
    expect_status 0
    expect_same_mathematics t.csv plain.csv
    expect_in t.csv.runs '"--memory","16mb","--keep-stage1"'
    run "$LLSWEEP" report t.csv -o -
    expect_stdout "--memory 16mb --keep-stage1"
    run "$LLSWEEP" sweep "${asked[@]}" --memory 1000T
    expect_same_mathematics stdout plain.csv
    run "$LLSWEEP" test 1409 --pm1 100,20000 --memory 1000T
    expect_stdout $FACTOR
}

test_a_search_that_would_pass_the_real_limit_is_told_of_memory() {
    local command
    for command in sweep test; do
        run prlimit --as=1000000000 "$LLSWEEP" $command 10000019 --pm1 1000,1e10 --memory 100G
        expect_status 2
        expect_stderr "give a lower --memory"
    done
}

test_higher_bounds_give_the_row_of_a_fresh_run() {
    local first
    "$LLSWEEP" sweep 1300-1500 --pm1 70,11000 --no-test -o fresh.csv 2>stderr
    expect_in fresh.csv $FACTOR
    for first in 40,11000 70,5000 70,70 40,500; do
        rm -rf t.csv*
        search 1327,1409 --pm1 10,10 --keep-stage1
        search 1409 --pm1 $first --keep-stage1
        expect_kept $KEPT "${first%,*}"
        expect_equal "$(columns verdict t.csv | xargs)" "undecided undecided"
        search 1300-1500 --pm1 70,11000 --keep-stage1
        expect_same_mathematics t.csv fresh.csv
        expect_same <(columns b1,b2 t.csv) <(columns b1,b2 fresh.csv)
        expect_kept $KEPT 70
    done
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs t.csv.stage1"
}

# M6469's factor has k = 2^2 * 3 * 73 * 197 * 137595233.
test_a_long_second_stage_goes_on_to_a_higher_b2() {
    search 6469 --pm1 10000,10000 --keep-stage1
    search 6469 --pm1 20000,1e8 --keep-stage1 --memory 16M
    expect_equal "$(columns verdict t.csv)" undecided
    search 6469 --pm1 20000,137595233 --keep-stage1
    expect_equal "$(columns factor,b1,b2 t.csv)" 307213903898532889,20000,137595233
}

# A file that claims more than was done hides the factor, if it is believed.
test_a_kept_stage_one_is_used_even_without_the_option() {
    search 1409 --pm1 40,40 --keep-stage1
    relabel $KEPT 65
    cp $KEPT relabelled
    search 1409 --pm1 70,11000
    expect_equal "$(columns verdict,b1,b2 t.csv)" undecided,70,11000
    cmp $KEPT relabelled

    # One of a higher B1 is of no use, and stays.
    rm t.csv
    search 1409 --pm1 64,11000 --keep-stage1
    expect_equal "$(columns factor t.csv)" $FACTOR
    cmp $KEPT relabelled
}

# So does a row that claims more than was done.
test_a_higher_b2_leaves_out_the_primes_that_were_covered() {
    search 1409 --pm1 70,5000 --keep-stage1
    sed -i 's/,70,5000,/,70,18000,/; s/b2=5000/b2=18000/' t.csv
    cp t.csv claimed.csv
    search 1409 --pm1 70,20000 --keep-stage1
    expect_equal "$(columns verdict,b1,b2 t.csv)" undecided,70,20000
    cp claimed.csv t.csv
    search 1409 --pm1 70,20000
    expect_equal "$(columns factor t.csv)" $FACTOR
}

test_a_damaged_file_is_passed_over_and_replaced() {
    search 1409 --pm1 40,40 --keep-stage1
    truncate -s -20 $KEPT
    search 1409 --pm1 70,11000 --keep-stage1
    expect_stderr "cannot use the kept stage 1 $KEPT"
    expect_equal "$(columns factor t.csv)" $FACTOR
    expect_kept $KEPT 70
}

test_a_stored_stage_one_is_taken_further() {
    cp -r "$ROOT/tests/fixtures/format1-stage1"/* .
    expect_kept table.csv.stage1/M1409.pm1 40
    run "$LLSWEEP" sweep 1409 --pm1 70,11000 --no-test --keep-stage1 -o table.csv
    expect_status 0
    expect_not_in stderr warning
    expect_equal "$(columns factor table.csv)" $FACTOR
    expect_kept table.csv.stage1/M1409.pm1 70
}

test_a_file_that_cannot_be_kept_is_a_failure() {
    touch t.csv.stage1
    run "$LLSWEEP" sweep 1409 --pm1 40,40 --no-test --keep-stage1 -o t.csv
    expect_status 1
    expect_stderr "cannot keep stage 1 in $KEPT"
    run_ranks 2 sweep 1300-1500 --pm1 40,400 --no-test --keep-stage1 -o t.csv
    expect_status 1
    rm t.csv.stage1
    search 1409 --pm1 40,40 --keep-stage1
    expect_kept $KEPT 40
}

test_the_tasks_of_an_array_share_a_folder_and_merge_carries_it() {
    local index
    mkdir t.csv.shards
    for index in 0 1; do
        "$LLSWEEP" sweep 1327,1409 --pm1 40,40 --no-test --keep-stage1 --in-array \
            --shard $index/2 -o t.csv.shards/$index-of-2.csv 2>stderr
    done
    expect_equal "$(echo t.csv.stage1/* t.csv.shards/*.stage1)" \
        "t.csv.stage1/M1327.pm1 $KEPT t.csv.shards/*.stage1"
    "$LLSWEEP" merge t.csv.shards/*.csv -o t.csv 2>stderr
    expect_kept $KEPT 40
    "$LLSWEEP" sweep 1409 --pm1 50,50 --no-test --keep-stage1 -o side.csv 2>stderr
    run "$LLSWEEP" merge side.csv t.csv.shards/*.csv -o all.csv
    expect_stderr "all.csv.stage1 has gained 2 files"
    expect_kept all.csv.stage1/M1327.pm1 40
    expect_kept all.csv.stage1/M1409.pm1 50
}

# The least factor of F6 is 2^8 * 3^2 * 7 * 17 + 1.
test_fermat_numbers_keep_stage_one_too() {
    run "$LLSWEEP" fermat 6 --pm1 5,5 --no-test --keep-stage1 -o t.csv
    expect_equal "$(columns verdict t.csv)" undecided
    expect_in t.csv.stage1/F6.pm1 "counters 5"
    run "$LLSWEEP" fermat 6 --pm1 9,17 --no-test --keep-stage1 --memory 64M -o t.csv
    expect_equal "$(columns factor t.csv)" 274177
}

# How many factors the last plan expects.
planned_factors() {
    sed -n 's/^Chance of a factor .*about \([0-9.]*\) in all$/\1/p' stdout
}

# expect_foretold ARGUMENT...: a search on t.csv finds what plan said, within 2.5 standard
# deviations of a Poisson count.
expect_foretold() {
    local planned before=0 found
    [[ ! -f t.csv ]] || before=$(columns factor t.csv | grep -c .)
    run "$LLSWEEP" plan "$@" --no-test -o t.csv
    planned=$(planned_factors)
    search "$@"
    found=$(($(columns factor t.csv | grep -c .) - before))
    awk -v planned="$planned" -v found=$found \
        'BEGIN { exit !(planned > 20 && (planned - found) ^ 2 < 6.25 * planned) }' ||
        fail "$*: planned $planned factors, and found $found"
}

test_plan_foretells_the_factors_that_a_table_gains() {
    expect_foretold 1000-5000 --factor-bits 22
    expect_foretold 1000-5000 --pm1 100,2000
    expect_foretold 1000-5000 --ecm 300 --curves 4
}

# Factors between 2^a and 2^b occur with a chance of about 1 - a/b, which is 1.3% here.
test_plan_allows_for_what_a_line_says_of_earlier_searches() {
    echo Factor=100000007,74,75 >worktodo.txt
    run "$LLSWEEP" plan --from worktodo.txt
    expect_stdout "Chance of a factor  1.3%"
    echo Pminus1=1,2,10007,-1,1000,20000,70 >worktodo.txt
    run "$LLSWEEP" plan --from worktodo.txt
    expect_stdout "Chance of a factor  0."
}

test_plan_counts_the_kept_files_and_gives_the_job_its_memory() {
    # There are 75 primes in the range, and each file has a million bits: 9.4 MB, rounded up.
    run "$LLSWEEP" plan 1000000-1001000 --pm1 10000,1e8 --no-test --keep-stage1 --ranks-per-node 1
    expect_stdout "Stage 1 kept      10 MB in 75 files"
    awk '/^sbatch/ {
            for (i = 1; i <= NF; i++) {
                if ($i ~ /^--mem-per-cpu=/) granted = substr($i, 15) + 0
                if ($i == "--memory") wanted = $(i + 1) * ($(i + 1) ~ /G/ ? 1024 : 1)
            }
        }
        END { exit !(wanted > 64 && granted > wanted) }' stdout || fail "no fitting --memory"
    run "$LLSWEEP" plan 1000003 --pm1 10000,1e8 --no-test --memory 100M
    expect_equal "$(grep -o -e '--memory [^ ]*' stdout)" "--memory 100M"
    expect_stdout "Chance of a factor"
    run "$LLSWEEP" plan 2-1000
    expect_not_in stdout "Chance of a factor"
    expect_not_in stdout --memory
}

run_tests
