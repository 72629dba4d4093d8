#!/usr/bin/env bash
# --ecm and ECM2 lines. By GMP-ECM, the curve of sigma 250 finds a factor of M137 in stage 1, and
# that of 152 one of M1487 in stage 2.
source "$(dirname "$0")/../lib.sh"

FAULTY=$BUILD/llsweep_faulty
LUCKY=ecm,32032215596496435569,250

test_the_row_is_that_of_the_lowest_lucky_curve_on_any_ranks() {
    local ranks
    for ranks in 1 3; do
        run_ranks $ranks sweep 127 137 --ecm 11000,11000 --sigma 241 --curves 40
        expect_status 0
        expect_equal "$(columns test,factor,sigma,curves,ecm_stage,b1 stdout | xargs)" "ll,,241,40,, $LUCKY,10,1,11000"
    done
}

test_more_curves_later_are_only_the_new_ones() {
    echo 'ECM2=1,2,1277,-1,500,500,6' >work.txt
    "$LLSWEEP" sweep --from work.txt -o t.csv --engine gmp 2>stderr
    expect_equal "$(columns verdict,test,sigma,curves t.csv)" undecided,ecm,1000,6
    run "$LLSWEEP" sweep --from work.txt -o t.csv
    expect_stderr "nothing to do"
    # A curve takes 2,900 squarings, so a second one would meet this fault.
    sed -i 's/,6$/,7/' work.txt
    run env LLSWEEP_FAULT=roundoff,4000 "$FAULTY" sweep --from work.txt -o t.csv --engine gmp
    expect_equal "$(columns curves,errors t.csv)" 7,0
    sed -i 's/,7$/,9/' work.txt
    run env LLSWEEP_FAULT=roundoff,4000 "$FAULTY" sweep --from work.txt -o t.csv --engine gmp
    expect_equal "$(columns curves,errors t.csv)" 9,1
}

test_a_tested_row_is_not_tested_again_for_more_curves() {
    "$LLSWEEP" sweep 137 --ecm 11000,11000 --sigma 248 --curves 1 -o t.csv 2>stderr
    cp t.csv before.csv
    "$LLSWEEP" sweep 137 --ecm 11000,11000 --sigma 248 --curves 2 -o t.csv 2>stderr
    expect_same <(cut -d, -f1-14 t.csv) <(cut -d, -f1-14 before.csv)
    expect_equal "$(columns test,curves t.csv)" ll,2
    "$LLSWEEP" sweep 137 --ecm 11000,11000 --sigma 248 --curves 9 -o t.csv 2>stderr
    expect_equal "$(columns test,factor,sigma,curves t.csv)" "ll,${LUCKY#ecm,},3"
    "$LLSWEEP" verify t.csv >stdout
}

test_random_curves_are_recorded_and_go_on_in_their_series() {
    local sigma
    "$LLSWEEP" sweep 1277 --ecm 200 --sigma random --curves 2 -o t.csv 2>stderr
    sigma=$(columns sigma t.csv)
    "$LLSWEEP" sweep 1277 --ecm 200 --sigma random --curves 5 -o t.csv 2>stderr
    expect_equal "$(columns sigma,curves t.csv)" "$sigma,5"
    run "$LLSWEEP" sweep 1277 --ecm 200 --sigma random --curves 2
    [[ $(columns sigma stdout) != "$sigma" ]]
}

# A curve takes about 170,000 steps, so the stop comes in the third.
test_a_stop_loses_neither_a_curve_in_hand_nor_those_done() {
    local work=(sweep 1487 --ecm 11000 --sigma 150 --curves 4 --engine gmp -o t.csv)
    run env LLSWEEP_FAULT=stop,420000 "$FAULTY" "${work[@]}"
    expect_status 75
    expect_equal "$(cat t.csv.checkpoints/M1487/*.curves | grep -c .)" 2
    run "$LLSWEEP" status t.csv
    expect_stdout "M1487, ecm: step"
    run "$LLSWEEP" "${work[@]}"
    expect_stderr "M1487 resumes its search for a factor (ecm)"
    expect_equal "$(columns factor,sigma,curves,ecm_stage t.csv)" 24464753918382797416777,152,3,2
    expect_equal "$(echo t.csv*)" "t.csv t.csv.runs"
}

# The curve of sigma 151 is in the stored log, and that of 152 is in the middle of stage 1.
expect_stored_curves_to_resume() {
    cp -r "$ROOT/tests/fixtures/$1"/* .
    run "$LLSWEEP" sweep 1487 --test prp --ecm 11000 --sigma 151 --curves 2 -o table.csv
    expect_status 0
    expect_equal "$(grep -c "M1487 resumes" stderr)" 1
    expect_not_in stderr warning
    expect_carried_on table.csv "$ROOT/tests/fixtures/$1/table.csv"
    expect_equal "$(columns factor,sigma,curves,ecm_stage table.csv | tail -n 1)" 24464753918382797416777,152,2,2
    "$LLSWEEP" verify table.csv >stdout
}

# The checkpoint of sigma 152 has the stage 1, which is not one of the format's.
test_a_stored_curve_in_an_unknown_stage_starts_again() {
    cp -r "$ROOT/tests/fixtures/format1-curves"/* .
    run "$LLSWEEP" sweep 1487 --test prp --ecm 11000 --sigma 151 --curves 2 -o table.csv
    expect_status 0
    expect_not_in stderr warning
    expect_carried_on table.csv "$ROOT/tests/fixtures/format1-curves/table.csv"
    expect_equal "$(columns factor,sigma,curves,ecm_stage table.csv | tail -n 1)" 24464753918382797416777,152,2,2
    expect_equal "$(echo table.csv*)" "table.csv table.csv.runs"
    "$LLSWEEP" verify table.csv >stdout
}

test_a_stored_curve_between_chains_is_resumed() {
    expect_stored_curves_to_resume format1-chains
}

test_curves_with_cofactor_find_all_that_they_can() {
    run_ranks 2 sweep 113,1063 --ecm 500 --curves 30 --cofactor
    expect_equal "$(columns factors,curves stdout | tail -n 1)" 1485761479,30
    expect_stdout ",3391*23279*65993*1868569"
    expect_equal "$(columns cofactor stdout | tail -n 1)" probable-prime
}

test_export_gives_each_piece_of_work_its_own_id() {
    cat >work.txt <<'END'
Factor=00000000000000000000000000000001,1277,20,24
Pminus1=b\c,1,2,1277,-1,100,1000
ECM2==formula,1,2,1277,-1,200,0,2
Test=0123456789ABCDEF0123456789ABCDEF,1277,24,1
ECM2=AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA,1,2,173,-1,11000,11000,1,300,"730753,1505447"
END
    "$LLSWEEP" sweep --from work.txt -o t.csv 2>stderr
    run "$LLSWEEP" export t.csv --gimps
    expect_stdout '"ECM","factors":["70084436712553223"],"known-factors":["730753","1505447"],"b1":11000,"sigma":300,"stage":1,"curves":1,"aid":"AAAAAAAA'
    expect_stdout '"TF","bitlo":20,"bithi":24,"rangecomplete":true,"aid":"00000000000000000000000000000001"'
    expect_stdout '"P-1","b1":100,"b2":1000,"aid":"b\u005Cc"'
    expect_stdout '"NF","exponent":1277,"worktype":"ECM","b1":200,"b2":20000,"curves":2,"aid":"=formula"'
    expect_stdout '"aid":"0123456789ABCDEF0123456789ABCDEF"'
    expect_equal "$(wc -l <stdout)" 5
}

test_bad_options_are_refused() {
    local options
    for options in "--curves 5" "--ecm 100,50" "--ecm 100 --sigma 5" "--ecm 100 --curves 0" \
        "--ecm 100 --sigma 18446744073709551615 --curves 2"; do
        # shellcheck disable=SC2086
        run "$LLSWEEP" sweep 137 $options
        expect_status 2
    done
}

test_each_line_of_curves_for_a_number_is_run() {
    printf 'ECM2=1,2,1277,-1,500,500,2\nECM2=1,2,1277,-1,900,900,3\n' >work.txt
    run "$LLSWEEP" sweep --from work.txt
    expect_equal "$(columns searches stdout)" \
        "ecm b1=500 b2=500 sigma=1000-1001; ecm b1=900 b2=900 sigma=1000-1002"
}

test_plan_spreads_the_curves_of_one_number() {
    run "$LLSWEEP" plan 10007 --ecm 1M --curves 1000 --cofactor --ranks 50
    expect_status 0
    grep -qE 'on 50 ranks, (9.|100)% busy' stdout
}

run_tests
