#!/usr/bin/env bash
# What a sweep computes, whoever computes it, and what it refuses.
source "$(dirname "$0")/../lib.sh"

primes_in() {
    columns exponent,verdict "$1" | awk -F, '$2 == "prime" { print $1 }' | xargs
}

test_a_range_gives_a_sorted_row_for_each_prime() {
    run "$LLSWEEP" sweep 2-5000
    expect_status 0
    expect_equal "$(columns exponent stdout)" "$(seq 2 5000 | factor | awk 'NF == 2 { print $2 }')"
    expect_equal "$(primes_in stdout)" \
        "2 3 5 7 13 17 19 31 61 89 107 127 521 607 1279 2203 2281 3217 4253 4423"
    expect_stdout M11,11,composite,00000000000006C8,ll,4,9,,,4,
    expect_stderr "M4423 is prime (1332 digits)"
    expect_stderr "669 rows in"
}

test_the_mathematics_is_the_same_however_it_is_run() {
    local set=2-2000,15,9689-9750 options ranks
    local ways=("--engine fft" "--order ascending" --no-pin "--threads 2" --double-check)
    for isa in $(instruction_sets); do ways+=("--engine fft --isa $isa"); done
    "$LLSWEEP" sweep $set --engine gmp -o exact.csv 2>stderr
    for options in "${ways[@]}"; do
        # shellcheck disable=SC2086
        run "$LLSWEEP" sweep $set $options
        expect_status 0
        expect_same_mathematics stdout exact.csv
    done
    # From 12 up, ranks take turns to speak.
    for ranks in 2 5 13; do
        run_ranks $ranks sweep $set -o $ranks.csv
        expect_status 0
        expect_same_mathematics $ranks.csv exact.csv
        expect_equal "$(columns rank $ranks.csv | sort -un | head -n 2 | xargs)" "0 1"
    done
}

test_each_rank_chooses_its_own_instruction_set() {
    run "${MPIRUN[@]}" -np 1 "$LLSWEEP" sweep 5000-5400 : \
        -np 1 "$LLSWEEP" sweep 5000-5400 --isa generic
    expect_status 0
    expect_same_mathematics stdout <("$LLSWEEP" sweep 5000-5400 --engine gmp 2>/dev/null)
}

test_an_error_on_one_rank_stops_all_and_names_it() {
    run "${MPIRUN[@]}" -np 1 "$LLSWEEP" sweep 2-100 -o t.csv : \
        -np 1 "$LLSWEEP" sweep 2-100 -o t.csv --isa sse
    expect_status 2
    expect_stderr "rank 1"
    [[ ! -e t.csv ]]
}

test_the_same_command_does_only_what_is_missing() {
    "$LLSWEEP" sweep 100-200 -o t.csv 2>stderr
    cp t.csv before.csv
    run "$LLSWEEP" sweep 2-300 -o t.csv
    expect_status 0
    expect_stderr "41 rows in"
    expect_stderr "already had 21"
    expect_stderr "12 primes: M2 M3 M5 M7 M13 M17 M19 M31 M61 M89 M107 M127"
    expect_equal "$(grep -cFxf before.csv t.csv)" 22

    cp t.csv before.csv
    run "$LLSWEEP" sweep 2-300 -o t.csv
    expect_status 0
    expect_stderr "nothing to do"
    expect_same t.csv before.csv
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
}

test_closed_streams_do_not_let_messages_into_the_table() {
    "$LLSWEEP" sweep 2-200 -o t.csv --progress bar 2>&-
    expect_same_mathematics t.csv <("$LLSWEEP" sweep 2-200 2>/dev/null)
}

test_a_range_without_primes_gives_a_header() {
    run "$LLSWEEP" sweep 24-28
    expect_status 0
    expect_equal "$(cut -d, -f1-3 stdout)" number,exponent,verdict
    expect_stderr "no prime exponent"
}

expect_one_refusal() {
    expect_status 2
    expect_equal "$(wc -l <stderr)" 1
    expect_equal "$(echo *)" "stderr stdout"
    [[ ! -s stdout ]]
}

test_bad_input_gets_one_message_and_changes_nothing() {
    local words
    for words in "" abc 100-10 -5 1e99 "7 --frob" "7 --order random" "7 --shard 3/3" "7 --shard 1" \
        "7 --shard 0/0" "7 --time-limit 10" "7 --checkpoint-every 0s" "7 --progress loud" \
        "7 --engine" "7 --output=" "7 --from missing.txt" "7 -o missing/t.csv" "13 --start 3"; do
        # shellcheck disable=SC2086
        run "$LLSWEEP" sweep -o t.csv $words
        expect_one_refusal
    done
}

test_bad_input_under_mpirun_gets_one_message() {
    local words
    for words in "sweep abc -o t.csv" "sweep 7 --frob" "sweep 7 -o missing/t.csv" swep; do
        # shellcheck disable=SC2086
        run_ranks 3 $words
        expect_one_refusal
    done
    run_ranks 3 sweep --help
    expect_status 0
    expect_equal "$(grep -c ^Usage stdout)" 1
}

test_separate_one_rank_worlds_are_refused() {
    run env SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 "$LLSWEEP" sweep 7 -o t.csv
    expect_one_refusal
    expect_stderr "srun --mpi=pmix"
    run env SLURM_NTASKS=4 "$LLSWEEP" sweep 7
    expect_status 0
}

test_work_that_cannot_fit_is_refused() {
    local set
    for set in 2-4e9 1000000007; do
        run prlimit --as=500000000 "$LLSWEEP" sweep $set -o t.csv
        expect_one_refusal
        expect_stderr "ulimit -v is 500 MB"
    done
}

test_shards_add_up_to_the_whole() {
    local part
    for part in 0 1 2; do
        "$LLSWEEP" sweep 2-1500 --shard $part/3 2>stderr | tail -n +2 >>parts
    done
    expect_equal "$(sort -t, -k2n parts | mathematics)" \
        "$("$LLSWEEP" sweep 2-1500 2>stderr | tail -n +2 | mathematics)"
}

test_an_invalid_start_in_a_range_is_undecided() {
    run "$LLSWEEP" sweep 3-20 --start 3
    expect_status 0
    expect_equal "$(columns exponent,verdict stdout | xargs)" \
        "3,prime 5,undecided 7,prime 11,composite 13,undecided 17,undecided 19,prime"
    expect_stderr "3 rows are undecided because the start 3 is not valid"
}

test_factoring_finds_the_same_primes() {
    run_ranks 2 sweep 2-4500 --factor-bits 36 --pm1 200 -o t.csv
    expect_status 0
    expect_equal "$(primes_in t.csv)" \
        "2 3 5 7 13 17 19 31 61 89 107 127 521 607 1279 2203 2281 3217 4253 4423"
    expect_equal "$(wc -l <t.csv)" 611
    expect_in t.csv M23,23,composite,,trial,,,,47,7,

    run "$LLSWEEP" sweep 2-4500 -o t.csv
    expect_stderr "$(grep -cE ',(trial|pm1),' t.csv) rows have a factor and no residue"
}

test_each_worktodo_line_runs_its_own_kind_of_work() {
    printf '%s\n' Test=521 PRP=1,2,607,-1 Factor=29,1,20 Factor=101,1,20 \
        Pminus1=1,2,67,-1,3000,3000 Factor=89,1,20 Test=89 >worktodo.txt
    run_ranks 2 sweep 11 --from - -o t.csv <worktodo.txt
    expect_status 0
    expect_equal "$(columns exponent,verdict,test,factor t.csv | xargs)" "$(
        xargs <<<"11,composite,ll, 29,composite,trial,233 67,composite,pm1,193707721 89,prime,ll,
            101,undecided,trial, 521,prime,ll, 607,prime,prp,"
    )"
    run "$LLSWEEP" sweep 11 --from worktodo.txt -o t.csv
    expect_stderr "nothing to do"
}

test_fermat_numbers_are_swept_like_the_others() {
    run_ranks 2 fermat 0-12 --double-check -o t.csv
    expect_status 0
    expect_stderr "5 primes: F0 F1 F2 F3 F4"
    expect_in t.csv F5,32,composite,00000000CF8FBB54,quartic,8,30,,,10,
    run "$LLSWEEP" fermat 4-6 --factor-bits 20
    expect_equal "$(columns number,factor stdout | xargs)" "F4, F5,641 F6,274177"
}

test_progress_comes_in_the_style_asked_for() {
    "$LLSWEEP" sweep 1257787 --progress bar >stdout 2>stderr &
    wait_until grep -qsE $'\r''\[[#.]+\] [0-9.]+%, 0 done, 1 left, ETA ' stderr
    kill $!
    "$LLSWEEP" sweep 2-50,1257787 --order ascending >stdout 2>log &
    wait_until grep -qsE '^[0-9T:-]+Z [0-9.]+%, 15 done, 1 left, ETA [0-9]' log
    kill $!
    expect_not_in log $'\r'
    run "$LLSWEEP" sweep 127 --progress none
    expect_not_in stderr "is prime"
}

test_a_terminal_gets_a_bar_even_through_mpirun() {
    command -v script >/dev/null || skip "needs script(1)"
    local sweep="$LLSWEEP sweep 216091 --engine gmp --iterations 3000"
    TERM=xterm script -qc "${MPIRUN[*]} -np 2 $sweep" /dev/null >screen
    grep -qE '\[[#.]{5,}\] ' screen
}

test_the_first_example_of_the_help_fits_a_terminal() {
    local command words
    for command in "" sweep; do
        read -ra words < <("$LLSWEEP" ${command:+"$command"} --help | sed -n '/^Examples/ { n; p }')
        rm -f ./*.csv
        "$LLSWEEP" "${words[@]:1}" >screen 2>&1
        expect_in screen "M127"
        (($(wc -L <screen) <= 80 && $(wc -l <screen) <= 24)) || fail "it does not fit: $(cat screen)"
    done
}

run_tests
