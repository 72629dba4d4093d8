#!/usr/bin/env bash
# Elliptic curves on one core beside GMP-ECM, whose program is `ecm`, and then on two ranks.
# Usage: tests/bench/ecm.sh
source "$(dirname "$0")/../lib.sh"
source "$(dirname "$0")/timing.sh"

KNOWN_OF_10007=240169,60282169,136255313,10368448917257

command -v ecm >/dev/null || fail "this needs GMP-ECM"

# work EXPONENT B1 B2 CURVES KNOWN_FACTORS
work() {
    echo "ECM2=1,2,$1,-1,$2,$3,$4${5:+,\"$5\"}" >work.txt
}

# side_by_side EXPONENT B1 B2 OUR_CURVES THEIR_CURVES [KNOWN_FACTORS]
side_by_side() {
    local round known=${6:-1}
    rm -f ours theirs
    work "$1" "$2" "$3" "$4" "${6:-}"
    echo "(2^$1-1)/${known//,//}" >number
    for ((round = 0; round < ROUNDS; round++)); do
        clock ours "$LLSWEEP" sweep --from work.txt
        expect_equal "$(columns curves,ecm_stage stdout)" "$4,"
        clock theirs ecm -q -inp number -base2 "-$1" -c "$5" "$2" "$3"
    done
    awk -v label="p = $1, B1 = $2, B2 = $3" -v ours="$(median ours)" -v theirs="$(median theirs)" -v n="$4" -v m="$5" \
        'BEGIN { printf "%-42s %9.2f ms %9.2f ms %6.2f\n", label, 1e3 * ours / n, 1e3 * theirs / m, theirs / m / (ours / n) }'
}

cpu_model
printf '%-42s %12s %12s %6s\n' "One curve" llsweep GMP-ECM ratio
for multiple in 1 100; do
    side_by_side 1277 11000 $((11000 * multiple)) 96 48
    side_by_side 10007 2000 $((2000 * multiple)) 64 8 $KNOWN_OF_10007
    side_by_side 100003 1000 $((1000 * multiple)) 16 1 6400193
done
side_by_side 1277 250000 128992510 8 2 # GMP-ECM's own choice of B2

work 10007 3000 300000 256 $KNOWN_OF_10007
for ((round = 0; round < ROUNDS; round++)); do
    for ranks in 1 2; do
        rm -f t$ranks.csv
        clock ranks$ranks mpirun -q -np $ranks "$LLSWEEP" sweep --from work.txt -o t$ranks.csv
    done
    expect_same <(columns factor,curves t1.csv) <(columns factor,curves t2.csv)
done
compare "256 curves on two ranks" ranks2 ranks1
