#!/usr/bin/env bash
# Cofactor tests, single elliptic curves and long searches by P-1. With --full: on GMP too for the
# larger numbers and the longest searches, and each search with two sizes of memory.
source "$(dirname "$0")/../lib.sh"

REFERENCE=$SHARED/reference
LAST_ON_GMP=9000 LAST_ON_GENERIC=21000 MOST_B2_ON_GMP=200000000 MEMORIES=(64M)
[[ ${1:-} != --full ]] ||
    LAST_ON_GMP=100000 LAST_ON_GENERIC=100000 MOST_B2_ON_GMP=$((10 ** 13)) MEMORIES=(64M 1G)

# on_each_engine EXPONENT COLUMNS EXPECTED ARGUMENT...
on_each_engine() {
    local isa engines=()
    for isa in $(instruction_sets); do
        [[ $isa == generic && $1 -gt $LAST_ON_GENERIC ]] || engines+=("--engine=fft --isa=$isa")
    done
    (($1 > LAST_ON_GMP)) || engines+=(--engine=gmp)
    for engine in "${engines[@]}"; do
        # shellcheck disable=SC2086
        run "$LLSWEEP" "${@:4}" $engine
        expect_status 0
        expect_equal "$(columns "$2,errors" stdout)" "$3,0"
    done
}

test_mersenne_cofactors() {
    local exponent factors verdict res64
    while IFS=, read -r exponent factors verdict res64; do
        echo "PRP=1,2,$exponent,-1,99,0,3,5,\"${factors//;/,}\"" >work.txt
        on_each_engine "$exponent" factors,cofactor,res64 "${factors//;/*},$verdict,$res64" sweep --from work.txt
    done < <(sed 1d "$REFERENCE/mersenne_cofactors.csv")
}

test_fermat_cofactors() {
    local index factors verdict
    while IFS=, read -r index factors verdict; do
        printf 'number,factors\nF%s,%s\n' "$index" "${factors//;/*}" >known.csv
        on_each_engine $((1 << index)) factors,cofactor "${factors//;/*},$verdict" fermat --from known.csv --cofactor
    done < <(sed 1d "$REFERENCE/fermat_cofactors.csv")
}

test_curves() {
    local exponent factors sigma b1 b2 stage factor memory
    while IFS=, read -r exponent factors sigma b1 b2 stage factor; do
        echo "ECM2=1,2,$exponent,-1,$b1,$b2,1,$sigma${factors:+,\"${factors//;/,}\"}" >work.txt
        for memory in "${MEMORIES[@]}"; do
            on_each_engine "$exponent" test,factor,sigma,curves,ecm_stage "ecm,$factor,$sigma,1,$stage" \
                sweep --from work.txt --memory "$memory"
        done
    done < <(sed 1d "$REFERENCE/ecm_cases.csv")
}

test_long_second_stages_of_pm1() {
    local exponent b1 b2 factor memory
    while IFS=, read -r exponent b1 b2 factor; do
        for memory in "${MEMORIES[@]}"; do
            LAST_ON_GMP=$((b2 > MOST_B2_ON_GMP ? 0 : LAST_ON_GMP)) on_each_engine "$exponent" \
                test,factor "pm1,$factor" sweep "$exponent" --pm1 "$b1,$b2" --no-test --memory "$memory"
        done
    done < <(sed 1d "$REFERENCE/pm1_long_stage_two.csv")
}

run_tests
