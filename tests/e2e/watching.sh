#!/usr/bin/env bash
# What a test shows while it runs: how it is going, and its interim residues.
source "$(dirname "$0")/../lib.sh"

test_a_long_test_is_shown_in_the_log_and_in_status() {
    local line
    line="M136279841 on $(hostname): iteration [0-9,]+ of 136,279,839, [0-9.]+ ms each on 1 thread, [0-9].* left$"
    "$LLSWEEP" sweep 136279841 -o t.csv 2>log &
    wait_until grep -qE "$line" log
    wait_until grep -q ^test t.csv.progress
    run "$LLSWEEP" status t.csv
    grep -qE "^  long tests   $line" stdout
    kill -s KILL $!
    await $! 2>/dev/null
    run "$LLSWEEP" status t.csv
    expect_not_in stdout "long tests"
}

test_many_long_tests_take_few_lines() {
    "${MPIRUN[@]}" -np 6 "$LLSWEEP" sweep 3021377-3021500 --engine gmp 2>log >stdout &
    wait_until grep -q "and 2 more long tests" log
    kill -s USR1 $!
    await $!
    expect_equal "$(grep -B 5 -m 1 "and 2 more" log | grep -c ': iteration ')" 4
}

# residues TEST START EVERY EXPONENT...: the interim residues of whole tests, by Python.
residues() {
    python3 - "$@" <<'END' | sort
import sys
test, start, every = sys.argv[1], sys.argv[2], int(sys.argv[3])
for name in sys.argv[4:]:
    bits = int(name[1:]) if name[0] == "M" else 2 ** int(name[1:])
    modulus = 2 ** bits + (-1 if name[0] == "M" else 1)
    term = 2 * pow(3, -1, modulus) if start == "2/3" else int(start)
    less, short = {"ll": (2, 2), "quartic": (2, 2), "prp": (0, 0), "pepin": (0, 1)}[test]
    for iteration in range(1, bits - short + 1):
        term = (term * term - less) % modulus
        if iteration % every == 0:
            print(name, test, "iteration", iteration, "res64", "%016X" % (term % 2 ** 64))
END
}

expect_residues() {
    expect_status 0
    expect_same <(grep ' res64 ' stderr | cut -d' ' -f2-7 | sort -u) <(residues "$@")
}

test_interim_residues_of_every_test() {
    local engine numbers=(M2999 M3001 M3011 M3019 M3023 M3037 M3041 M3049)
    for engine in gmp fft; do
        run "$LLSWEEP" sweep "${numbers[@]}" --engine $engine --interim 111 --progress none
        expect_residues ll 4 111 "${numbers[@]}"
        run "$LLSWEEP" sweep "${numbers[@]}" --engine $engine --interim 100 --proof -o $engine.csv
        expect_residues prp 3 100 "${numbers[@]}"
    done
    run "$LLSWEEP" test 1277 --start 2/3 --interim 1
    expect_residues ll 2/3 1 M1277
    run "$LLSWEEP" fermat 11 --interim 31
    expect_residues quartic 8 31 F11
    run "$LLSWEEP" fermat 11 --test pepin --interim 89
    expect_residues pepin 3 89 F11
}

test_shifted_runs_log_the_same_residues() {
    run_ranks 2 sweep 4001 --engine fft --double-check --interim 500
    expect_residues ll 4 500 M4001
    expect_equal "$(grep -c 'iteration 500 ' stderr)" 2
}

test_a_checkpoint_goes_on_with_interim_residues() {
    cp -r "$ROOT"/tests/fixtures/format1/* .
    run "$LLSWEEP" sweep 19997 --interim 5000 -o table.csv
    expect_same <(grep ' res64 ' stderr | cut -d' ' -f2-7) <(residues ll 4 5000 M19997 | grep -v ' 5000 ')
}

test_a_bad_interval_is_refused() {
    run "$LLSWEEP" sweep 127 --interim 0
    expect_status 2
    expect_stderr --interim
}

run_tests
