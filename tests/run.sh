#!/usr/bin/env bash
# Builds llsweep, then runs the unit tests and the end-to-end tests.
# Usage: tests/run.sh [unit | NAME]...    where NAME picks tests/e2e/NAME.sh
set -euo pipefail
source "$(dirname "$0")/../src/packaging/prepare.sh"
source "$(dirname "$0")/tally.sh"

suites=("$@")
if (($# == 0)); then
    scripts=("$ROOT"/tests/e2e/*.sh)
    mapfile -t suites < <(echo unit && basename -s .sh "${scripts[@]}")
fi
for suite in "${suites[@]}"; do
    [[ $suite == unit || -f $ROOT/tests/e2e/$suite.sh ]] && continue
    echo "Usage: tests/run.sh [unit | NAME]...    where NAME picks tests/e2e/NAME.sh" >&2
    exit 2
done

require "${NEEDS_TO_TEST[@]}"
build "$BUILD" all -DLLSWEEP_TESTS=ON

export BUILD
# The scripts leave most cores idle. The unit tests take those, and give way to the scripts. They
# keep a tally of their own meanwhile, since check_script reads the end of the common one.
UNIT_TALLY=$(mktemp)
trap 'jobs -rp | xargs -r kill; rm -f "$TALLY" "$UNIT_TALLY"' EXIT
if [[ " ${suites[*]} " == *" unit "* ]]; then
    TALLY=$UNIT_TALLY check_unit_tests "$BUILD/unit_tests" &
    unit_job=$!
fi
for suite in "${suites[@]}"; do
    [[ $suite == unit ]] || check_script "$ROOT/tests/e2e/$suite.sh"
done
[[ -z ${unit_job:-} ]] || wait "$unit_job" || record FAILED "the unit tests were cut short"
cat "$UNIT_TALLY" >>"$TALLY"
conclude
