#!/usr/bin/env bash
# verify, merge and export.
source "$(dirname "$0")/../lib.sh"

# make_table CSV ARGUMENT...
make_table() {
    "$LLSWEEP" sweep --progress none "${@:2}" -o "$1" 2>/dev/null
}

# expect_verify_names SED_SCRIPT MESSAGE [OPTION]...: verify fails good.csv once it is edited.
expect_verify_names() {
    sed "$1" good.csv >t.csv
    run "$LLSWEEP" verify t.csv "${@:3}"
    expect_status 1
    expect_stderr "$2"
}

test_verify_passes_every_kind_of_table() {
    local option
    for option in --start=4 --start=3 --start=2/3 --test=prp --iterations=40 --factor-bits=20 \
        --pm1=100 --double-check; do
        rm -f t.csv
        make_table t.csv 2-300 15 16 "$option"
        run "$LLSWEEP" verify t.csv --covers 2-300 --covers 15 --recompute 100
        expect_status 0
        expect_stdout "64 rows, no problems"
    done
    "$LLSWEEP" fermat 0-9 -o quartic.csv 2>/dev/null
    "$LLSWEEP" fermat 0-9 --test pepin --factor-bits 10 -o pepin.csv 2>/dev/null
    run "$LLSWEEP" verify pepin.csv --covers 0-9 --against quartic.csv --recompute 9
    expect_status 0
}

test_verify_names_a_wrong_row() {
    make_table good.csv 2-300 15 --factor-bits 8
    expect_verify_names '/^M127,/s/prime/composite/' "line 33: M127 is called composite, but is a known"
    expect_verify_names '/^M67,/s/composite/prime/' "M67 is called prime, but is not a known prime"
    expect_verify_names '/^M23,/s/,47,/,49,/' "line 11: M23 does not have the factor 49"
    expect_verify_names '/^M11,/s/,23,/,2047,/' "M11 does not have the factor 2047"
    expect_verify_names '/^M11,/s/,23,/,1,/' "M11 does not have the factor 1"
    expect_verify_names '/^M23,/s/,47,/,1.23E+15,/' "M23: factor '1.23E+15' was rounded by a spreadsheet"
    expect_verify_names '/^M13,/s/0000,ll/0001,ll/' "M13 is called prime, but has the residue"
    expect_verify_names '/^M67,/s/,65,/,64,/' "its test takes 65"
    expect_verify_names '/^M13,/s/,ll,4,/,ll,3,/' "start 3 decides nothing"
    expect_verify_names '/^M67,/s/,21,/,22,/' "M67 has 21 digits"
    expect_verify_names '/^M67,/p' "M67 has a row already"

    rm good.csv
    "$LLSWEEP" fermat 0-6 -o good.csv 2>/dev/null
    expect_verify_names '/^F5,/s/composite/prime/' "F5 is called prime"
    expect_verify_names '/^F4,/d' "F4 is missing" --covers 0-6
}

test_verify_names_a_removed_row() {
    make_table good.csv 2-300
    expect_verify_names '/^M67,/d' "M67 is missing" --covers 2-300
    expect_verify_names '/^M67,/d' "M67 is missing"
    expect_verify_names '/^M127,/d' "M127 is missing, and is a known prime"
    expect_verify_names '' "49 rows are missing, from M307 to M607, with the known prime M521" \
        --covers 2-610

    # Neither a shard nor two ranges are one range with rows gone.
    make_table shard.csv 2-300 --shard 0/2
    make_table ranges.csv 2-200 230-600
    "$LLSWEEP" verify shard.csv >/dev/null
    "$LLSWEEP" verify ranges.csv >/dev/null
}

test_verify_finds_one_changed_digit() {
    local change='/^M11,/s/6C8/6C9/'
    make_table good.csv 2-300
    expect_verify_names "$change" "line 6: M11 disagrees with good.csv, line 6" --against good.csv
    expect_stderr 00000000000006C8
    expect_stderr 00000000000006C9
    expect_verify_names "$change" "but GMP gets 00000000000006C8" --recompute 1000
    expect_verify_names '/^M7,/s/,-1,/,1,/' "M7 disagrees" --against good.csv
    printf 'exponent,res64\n11,00000000000006C8\n' >published.csv
    expect_verify_names "$change" "M11 disagrees with published.csv" --against published.csv
    expect_verify_names '/^M11,/d' "no row can be compared" --against published.csv --covers 2
}

test_merge_joins_shards() {
    local shard
    make_table whole.csv 2-1000
    for shard in 0 1 2; do
        make_table "shard$shard.csv" 2-1000 --shard "$shard/3"
    done
    run "$LLSWEEP" merge shard?.csv -o merged.csv
    expect_status 0
    expect_same_mathematics merged.csv whole.csv
    cp merged.csv once.csv
    "$LLSWEEP" merge shard1.csv whole.csv merged.csv -o merged.csv 2>/dev/null
    cmp merged.csv once.csv
}

test_merge_keeps_residues_and_users_columns() {
    make_table plain.csv 11 13
    make_table factored.csv 11 23 --factor-bits 8
    sed -i '1s/$/,note/; 2s/$/,=1+1/' factored.csv
    run "$LLSWEEP" merge factored.csv plain.csv -o m.csv
    expect_status 0
    expect_equal "$(columns number,test,note m.csv | paste -sd' ')" "M11,ll,'=1+1 M13,ll, M23,trial,"
}

test_merge_refuses_what_it_cannot_join() {
    make_table a.csv 2-30
    sed '/^M11,/s/6C8/6C9/' a.csv >b.csv
    run "$LLSWEEP" merge a.csv b.csv -o m.csv
    expect_status 1
    expect_stderr "a.csv, line 6: M11,11,composite,00000000000006C8"
    expect_stderr "b.csv, line 6: M11,11,composite,00000000000006C9"

    make_table c.csv 11 --start 10
    run "$LLSWEEP" merge a.csv c.csv -o m.csv
    expect_status 1
    expect_stderr "different tests, starts or iteration counts"

    sed '/^M11,/s/00000000000006C8/1.23E+15/' a.csv >d.csv
    run "$LLSWEEP" merge d.csv -o m.csv
    expect_status 1
    expect_stderr "rounded by a spreadsheet"
    expect_equal "$(echo m.csv*)" "m.csv*"

    echo thesis >mine.txt
    run "$LLSWEEP" merge a.csv -o mine.txt
    expect_status 2
    expect_equal "$(cat mine.txt)" thesis
}

test_verify_can_demand_a_verdict_in_every_row() {
    "$LLSWEEP" sweep 2-40 --no-test --factor-bits 8 -o t.csv 2>stderr
    run "$LLSWEEP" verify t.csv
    expect_status 0
    run "$LLSWEEP" verify t.csv --decided
    expect_status 1
    expect_equal "$(grep -o 'M[0-9]* is undecided' stderr | cut -d' ' -f1 | xargs)" \
        "$(columns number,verdict t.csv | sed -n 's/,undecided//p' | xargs)"
    expect_stderr "M31 is undecided"
    # A later row of the same number may decide it, as in a sweep that is under way.
    "$LLSWEEP" sweep 2-31 2>stderr | tail -n +3 >>t.csv
    run "$LLSWEEP" verify t.csv --decided
    expect_status 0
}

test_export_speaks_gimps() {
    make_table t.csv 2 15 --engine gmp --from - <<END
Test=11
Test=13
PRP=1,2,23,-1
PRP=1,2,31,-1
Factor=29,5,10
Factor=67,10,20
Pminus1=1,2,59,-1,70,70
Pminus1=1,2,101,-1,10,100
END
    sed -i -E 's/20[0-9-]+T[0-9:]+Z/2026-01-15T23:28:16Z/' t.csv
    run "$LLSWEEP" export t.csv --gimps
    expect_status 0
    expect_stderr "left out 2 rows"
    local version test='"shift-count":0,"error-code":"00000000"'
    version=$("$LLSWEEP" --version | cut -d' ' -f2)
    local end=',"program":{"name":"llsweep","version":"'$version'"},"timestamp":"2026-01-15 23:28:16"}'
    expect_same stdout - <<END
{"status":"C","exponent":11,"worktype":"LL","res64":"00000000000006C8",$test$end
{"status":"P","exponent":13,"worktype":"LL",$test$end
{"status":"C","exponent":23,"worktype":"PRP-3","res64":"000000000059CC25","residue-type":1,$test$end
{"status":"F","exponent":29,"worktype":"TF","factors":["233"],"bitlo":5,"bithi":8,"rangecomplete":false$end
{"status":"P","exponent":31,"worktype":"PRP-3",$test$end
{"status":"F","exponent":59,"worktype":"P-1","factors":["179951"],"b1":70$end
{"status":"NF","exponent":67,"worktype":"TF","bitlo":10,"bithi":20,"rangecomplete":true$end
{"status":"NF","exponent":101,"worktype":"P-1","b1":10,"b2":100$end
END

    make_table other.csv 11 --start 10
    run "$LLSWEEP" export other.csv --gimps
    expect_equal "$(cat stdout)" ""
    expect_stderr "start other than 4"
}

run_tests
