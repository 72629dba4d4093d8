#!/usr/bin/env bash
# Searches whose stage 2 is by polynomials: their checkpoints, and their memory.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty

# The factors are published. Release 2 had met the primes of M9697 and M12253 before it was stopped.
expect_stored_searches_to_resume() {
    cp -r "$ROOT/tests/fixtures/$1"/* .
    run "$LLSWEEP" sweep --from worktodo.txt -o table.csv
    expect_status 0
    expect_equal "$(grep -c "resumes its search" stderr)" 4
    expect_not_in stderr warning
    expect_equal "$(columns factor,errors table.csv | xargs)" \
        "307213903898532889,0 19092282046942032847,0 12484028659271759,0 1212966745149912607,0"
    [[ ! -e table.csv.checkpoints ]] || fail "checkpoints were left behind"
}

test_the_stored_searches_of_release_2_resume() {
    expect_stored_searches_to_resume format1-pairing
}

test_stored_searches_by_polynomials_resume() {
    expect_stored_searches_to_resume format1-polynomials
}

# expect_resumed_with_any_memory STEPS ARGUMENT...: every run is stopped after so many steps.
expect_resumed_with_any_memory() {
    local runs=0 sizes=(3M 40M 2M 6M)
    run "$LLSWEEP" sweep "${@:2}" --no-test -o whole.csv
    status=75
    while ((status == 75 && runs < 40)); do
        run env LLSWEEP_FAULT="stop,$1" "$FAULTY" sweep "${@:2}" --no-test -o table.csv \
            --memory "${sizes[runs++ % 4]}"
    done
    expect_status 0
    ((runs > 2)) || fail "it was hardly stopped"
    expect_same_mathematics whole.csv table.csv
    expect_equal "$(columns searches table.csv)" "$(columns searches whole.csv)"
}

test_pm1_goes_on_with_more_or_less_memory() {
    expect_resumed_with_any_memory 40000 6469 --pm1 20000,137595233
    expect_equal "$(columns factor table.csv)" 307213903898532889
}

test_a_curve_goes_on_with_more_or_less_memory() {
    expect_resumed_with_any_memory 60000 1487 --ecm 11000,20M --sigma 152 --curves 1
    expect_equal "$(columns factor,ecm_stage table.csv)" 24464753918382797416777,2
}

peak_megabytes() {
    python3 -c '
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10)' "$LLSWEEP" sweep "$@"
}

test_a_search_stays_within_its_memory_and_uses_it() {
    local search peak
    while read -ra search; do
        peak=$(peak_megabytes "${search[@]}" --no-test --memory 48M)
        ((peak <= 48 + $(peak_megabytes "${search[0]}" --iterations 10) && peak > 24)) ||
            fail "${search[*]} took $peak MiB"
    done <<'END'
20011 --pm1 1000,300M
20011 --pm1 1000,10M --engine gmp
10061 --ecm 100,30M --curves 1
1000003 --pm1 1000,60000
END
}

run_tests
