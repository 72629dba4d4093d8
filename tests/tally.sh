# Runs checks and counts their results. Sourced by tests/run.sh and .ci/run.
# shellcheck shell=bash

TALLY=$(mktemp)
trap 'rm -f "$TALLY"' EXIT

# record ok|skipped|FAILED NAME
record() {
    printf '%-7s %s\n' "$1" "$2" | tee -a "$TALLY"
}

# check NAME COMMAND...: one result, from the command's exit status.
check() {
    local start=$SECONDS result=ok
    "${@:2}" </dev/null || result=FAILED
    record "$result" "$1 ($((SECONDS - start)) s)"
}

# check_script SCRIPT [ARGUMENT]...: one result for each of its tests (see lib.sh). A script that
# dies between tests, or has none, counts as one failure.
check_script() {
    local before status=0 results
    before=$(wc -l <"$TALLY")
    bash "$@" </dev/null 2>&1 | tee -a "$TALLY" || status=$?
    results=$(tail -n "+$((before + 1))" "$TALLY")
    if ! grep -qE '^(ok|skipped|FAILED) ' <<<"$results"; then
        record FAILED "$1 ran no test"
    elif ((status != 0)) && ! grep -q '^FAILED ' <<<"$results"; then
        record FAILED "$1 ended with status $status"
    fi
}

# check_unit_tests PROGRAM: one result for each Criterion test. They run at the lowest priority.
check_unit_tests() {
    local report status=0
    report=$(mktemp)
    nice -n 19 "$1" --jobs "$(nproc)" --timeout 300 --tap="$report" </dev/null &
    # Criterion leaves our process group, so Ctrl-C does not reach it.
    trap 'kill $!; rm -f "$report"; exit 1' INT TERM
    wait $! || status=$?
    trap - INT TERM
    sed -nE 's/^ok - (.*) # SKIP.*/skipped \1/p; t; s/^ok - /ok /p; s/^not ok - /FAILED  /p' \
        "$report" >>"$TALLY"
    if ! grep -q '^not ok ' "$report" && { ((status != 0)) || ! grep -q '^ok ' "$report"; }; then
        record FAILED "$1 ended with status $status"
    fi
    rm -f "$report"
}

# Repeats the failures, prints the closing line, and fails if anything did.
conclude() {
    awk '
        /^ok / { passed++ } /^skipped / { skipped++ } /^FAILED / { failed++; print }
        END {
            printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
            exit failed || !passed
        }' "$TALLY"
}
