#!/usr/bin/env bash
# One search in parts on several ranks. The factors of M100517 and M100523 are from the self-tests
# of mfaktc and Mlucas. By PARI/GP, P-1 needs the very last prime of its stage 2 for that of M5351.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty
LOW=1229001636703    # 41 bits
HIGH=265722819270463 # 48 bits
# Whether P-1 is worth cutting depends on the instruction set and the memory, so both are fixed.
PM1=(5351 --no-test --pm1 "2000,2400458029" --isa generic --memory 64M)
PM1_FACTOR=25689701826359
CUT="is cut into"

findings() {
    paste -d, <(mathematics "$1" | sed 1d) <(columns factors,b1,b2,sigma,ecm_stage "$1") \
        <(columns searches "$1" | sed -E 's/ at=[^ ;]*//g')
}

expect_same_findings() {
    expect_same_mathematics "$1" "$2"
    expect_same <(findings "$1") <(findings "$2")
}

# expect_same_row_in_parts ARGUMENT...: leaves the row of one rank in whole.csv.
expect_same_row_in_parts() {
    "$LLSWEEP" sweep "$@" >whole.csv 2>stderr
    expect_not_in stderr "$CUT"
    run_ranks 2 sweep "$@"
    expect_status 0
    expect_stderr "$CUT"
    expect_same_findings stdout whole.csv
    run_ranks 3 sweep "$@" -o t.csv
    expect_status 0
    expect_stderr "$CUT"
    expect_not_in stderr resumes
    expect_not_in stderr "warning: M"
    expect_same_findings t.csv whole.csv
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
}

# stop_after STEPS RANKS ARGUMENT...: the first rank to take so many steps stops the sweep.
stop_after() {
    run env LLSWEEP_FAULT="stop,$1" "${MPIRUN[@]}" -np "$2" "$FAULTY" sweep "${@:3}" -o t.csv
    expect_status 75
}

expect_finished_with() {
    expect_status 0
    expect_not_in stderr "warning: M"
    expect_equal "$(columns factors t.csv)" "$1"
    [[ ! -e t.csv.checkpoints ]] || fail "checkpoints are left: $(ls -R t.csv.checkpoints)"
}

test_trial_factoring_gives_the_same_row_on_any_ranks() {
    echo Factor=100517,49,50 >work.txt
    expect_same_row_in_parts --from work.txt
    expect_equal "$(columns searches t.csv)" "trial bits=49-50 found=999459033164191 stopped"
}

test_with_cofactor_all_parts_add_their_factors() {
    expect_same_row_in_parts 100523 --factor-bits 49 --cofactor --no-test
    expect_equal "$(columns factors t.csv)" "$LOW*$HIGH"
}

# Each part would take years.
test_a_factor_recalls_the_ranks_that_search_above_it() {
    expect_same_row_in_parts 100523 --factor-bits 84
    expect_equal "$(columns factors t.csv)" $LOW
}

test_pm1_gives_the_same_row_on_any_ranks() {
    expect_same_row_in_parts "${PM1[@]}"
    expect_equal "$(columns factors t.csv)" $PM1_FACTOR
}

# 7808503 is 2 * 3 * 13 * 100109 + 1.
test_a_factor_in_stage_1_ends_pm1() {
    expect_same_row_in_parts 100109 --no-test --pm1 100,1e9 --memory 64M
    expect_in t.csv "found=7808503 stage=1 stopped"
}

test_a_table_that_has_rows_gains_the_same_as_on_one_rank() {
    "$LLSWEEP" sweep 100523 --factor-bits 42 -o t.csv 2>stderr
    cp t.csv whole.csv
    "$LLSWEEP" sweep 100523 --factor-bits 49 --cofactor --no-test -o whole.csv 2>stderr
    run_ranks 2 sweep 100523 --factor-bits 49 --cofactor --no-test -o t.csv
    expect_stderr "$CUT"
    expect_finished_with "$LOW*$HIGH"
    expect_same_findings t.csv whole.csv
}

test_a_short_search_and_one_among_many_stay_whole() {
    run_ranks 2 sweep 100523 --factor-bits 44
    expect_status 0
    expect_not_in stderr "$CUT"
    printf 'Factor=%s,49,50\n' 100517 100523 >work.txt
    stop_after 100 2 --from work.txt
    expect_not_in stderr "$CUT"
}

# The search takes about 21,000 steps, in six parts.
test_trial_parts_go_on_with_one_rank() {
    local work=(100523 --factor-bits 50 --cofactor --no-test)
    stop_after 5000 2 "${work[@]}"
    run "$LLSWEEP" status t.csv
    grep -qE 'M100523, trial, part [0-9]+ of [0-9]+: step' stdout
    run "$LLSWEEP" sweep "${work[@]}" -o t.csv
    grep -qE 'M100523 resumes .* with [0-9]+ of [0-9]+ parts left' stderr
    expect_finished_with "$LOW*$HIGH"
}

# The checkpoint is past both factors, and a rank that searched their ranges again would be stopped.
test_whole_trial_factoring_goes_on_in_parts() {
    local work=(100523 --factor-bits 50 --cofactor --no-test)
    stop_after 18000 1 "${work[@]}"
    run env LLSWEEP_FAULT=stop,5000 "${MPIRUN[@]}" -np 2 "$FAULTY" sweep "${work[@]}" -o t.csv
    expect_stderr "$CUT"
    expect_equal "$(grep -c "M100523 resumes" stderr)" 1
    expect_finished_with "$LOW*$HIGH"
}

# Stage 1 takes about 3,300 steps.
test_pm1_parts_go_on_with_one_rank() {
    stop_after 20000 2 "${PM1[@]}"
    run "$LLSWEEP" sweep "${PM1[@]}" -o t.csv
    grep -qE 'M5351 resumes .* with [0-9]+ of [0-9]+ parts left' stderr
    expect_finished_with $PM1_FACTOR
}

test_whole_pm1_goes_on_in_parts() {
    stop_after 50000 1 "${PM1[@]}"
    run_ranks 2 sweep "${PM1[@]}" -o t.csv
    expect_stderr "$CUT"
    expect_equal "$(grep -c "M5351 resumes" stderr)" 1
    expect_finished_with $PM1_FACTOR
}

test_trial_factoring_that_release_2_began_goes_on_in_parts() {
    cp -r "$ROOT/tests/fixtures/format1-lines"/* .
    sed -i '/^Factor/!d' worktodo.txt
    run_ranks 2 sweep --from worktodo.txt -o table.csv
    expect_status 0
    expect_stderr "$CUT"
    expect_equal "$(grep -c "M1753 resumes" stderr)" 1
    expect_equal "$(columns searches table.csv | sed 's/ id=.*//')" "trial bits=30-44"
}

# The checkpoint is a quarter of the way through stage 2, and the factor needs the last prime.
test_pm1_that_release_2_began_goes_on_in_parts() {
    cp -r "$ROOT/tests/fixtures/format1-pairing"/* .
    sed -i '/,6469,/!d' worktodo.txt
    run_ranks 2 sweep --from worktodo.txt -o table.csv --isa generic --memory 3M
    expect_status 0
    expect_stderr "$CUT"
    expect_equal "$(grep -c "M6469 resumes" stderr)" 1
    expect_equal "$(columns factors table.csv)" 307213903898532889
}

test_plan_spreads_one_search() {
    run "$LLSWEEP" plan 100523 --no-test --factor-bits 64 --ranks 50
    expect_status 0
    grep -qE 'on 50 ranks, (9.|100)% busy' stdout
}

run_tests
