#!/usr/bin/env bash
# Worktodo lines mean what they mean to Prime95, and `export` says exactly what was done.
# Factors and residues are from PARI/GP.
source "$(dirname "$0")/../lib.sh"

ID=0123456789ABCDEF0123456789ABCDEF
OTHER_ID=BBBBBBBBBBBBBBBBBBBBBBBBBBBBBBBB

# work LINES [OPTION]...: the lines have blanks between them. Leaves t.csv, and its export in lines.
work() {
    tr ' ' '\n' <<<"$1" >worktodo.txt
    run "$LLSWEEP" "${COMMAND:-sweep}" --from worktodo.txt "${@:2}" -o t.csv
    expect_status 0
    cp stderr log
    export_lines
}

# export_lines [OPTION]...: without quotes, and up to the name of the program.
export_lines() {
    run "$LLSWEEP" export t.csv --gimps "$@"
    expect_status 0
    sed 's/,"program.*//; s/^{//; s/"//g' stdout >lines
}

expect_lines() {
    expect_same lines <(printf '%s\n' "$@")
}

# Moves all that t.csv has done into the past.
backdate() {
    sed -i -E "s/$(date -u +%Y)-..-..T/$1T/g" t.csv
}

# Searches

test_what_a_search_found_is_not_given_as_known() {
    work 113 --cofactor --factor-bits 21
    expect_in lines \
        'status:F,exponent:113,worktype:TF,factors:[3391,23279,65993,1868569],bitlo:0,bithi:21,'
}

test_only_what_a_search_was_given_is_known_to_it() {
    work "Pminus1=$ID,1,2,2699,-1,50000,500000,\"5399\" PRP=$OTHER_ID,1,2,2699,-1,99,0,\"5399\""
    expect_in lines "status:F,exponent:2699,worktype:P-1,factors:[307687,1187561,7570504839257],\
known-factors:[5399],b1:50000,b2:500000,aid:$ID"
    grep -q "PRP-3,.*known-factors:.5399,307687,1187561,7570504839257.*aid:$OTHER_ID" lines
}

test_all_the_factors_of_a_gcd_are_reported() {
    work Pminus1=1,2,113,-1,200,200
    expect_lines 'status:F,exponent:113,worktype:P-1,factors:[3391,23279,65993,1868569],b1:200'
    expect_equal "$(columns factor t.csv)" 3391
}

test_b2_is_left_out_if_stage_1_ended_the_search() {
    work Pminus1=1,2,263,-1,3527,16477
    expect_lines 'status:F,exponent:263,worktype:P-1,factors:[23671],b1:3527'
}

test_b2_of_0_is_a_hundred_times_b1() {
    work Pminus1=N/A,1,2,4133,-1,30,0
    expect_lines 'status:F,exponent:4133,worktype:P-1,factors:[11173615097],b1:30,b2:3000'
}

test_the_gap_between_two_ranges_of_bits_is_not_searched() {
    work "Factor=N/A,67,39,40 Factor=$ID,67,20,22"
    expect_lines "status:NF,exponent:67,worktype:TF,bitlo:20,bithi:22,rangecomplete:true,aid:$ID" \
        'status:F,exponent:67,worktype:TF,factors:[761838257287],bitlo:39,bithi:40,rangecomplete:false'
}

test_each_assignment_gets_its_own_line() {
    work "Factor=$ID,1277,20,22 Factor=$OTHER_ID,1277,22,24"
    work "Factor=third,1277,21,23"
    expect_equal "$(sed 's/.*TF,//; s/,rangecomplete:true//' lines | xargs)" \
        "bitlo:20,bithi:22,aid:$ID bitlo:21,bithi:23,aid:third bitlo:22,bithi:24,aid:$OTHER_ID"
    work "Factor=third,1277,21,23"
    expect_in log "nothing to do"
}

test_a_factor_before_a_test_has_the_tests_id_and_bits() {
    work "PRP=$ID,1,2,40009,-1,20,2" --factor
    expect_lines "status:F,exponent:40009,worktype:TF,factors:[5761297],bitlo:20,bithi:23,\
rangecomplete:false,aid:$ID"
}

# The automatic depths of M33029 are 37 bits and B1 = 256.
test_a_line_says_how_much_searching_is_left() {
    local case
    for case in "PRP=1,2,33029,-1,37,0:" "Test=33029,99,1:" "PRP=1,2,33029,-1,37,2:pm1 b1=512" \
        "DoubleCheck=33029,47,0:pm1 b1=128" "Pfactor=1,2,33029,-1,33,1:pm1 b1=307" \
        "Pfactor=33029,37,1:pm1 b1=256" "Pfactor=33029,37,0:pm1 b1=332" "PFactor=33029:pm1 b1=256"; do
        rm -f t.csv
        work "${case%:*}" --factor --iterations 1
        expect_equal "$(columns searches t.csv | cut -d ' ' -f 1,2)" "${case#*:}"
    done
}

test_a_double_check_is_shifted() {
    work "DoubleCheck=$ID,1277,68,1"
    grep -qE "^status:C,.*res64:5613A480590E78BA,.*shift-count:[1-9][0-9]*,.*aid:$ID$" lines
    rm t.csv
    work "Test=$ID,1277"
    work "DoubleCheck=$OTHER_ID,1277"
    grep -q "shift-count:0,.*aid:$ID$" lines
    grep -q "shift-count:[1-9].*aid:$OTHER_ID$" lines
    expect_equal "$(columns double_checked t.csv)" yes
    work "DoubleCheck=$OTHER_ID,1277"
    expect_in log "nothing to do"
}

# Curves

test_sigma_applies_to_lines_that_name_none() {
    work "ECM2=1,2,1277,-1,2000,0,3 ECM2=$ID,1,2,1619,-1,200,0,2 ECM2=1,2,1753,-1,200,0,1,77" --sigma 50
    expect_equal "$(columns sigma,curves t.csv | xargs)" "50,3 50,2 77,1"
    rm t.csv
    work ECM2=1,2,1277,-1,2000,0,3 --sigma random
    (($(columns sigma t.csv) >= 2 ** 40))
    work ECM2=1,2,1277,-1,2000,0,3 --sigma random
    expect_in log "nothing to do"
    echo Test=127 >worktodo.txt
    run "$LLSWEEP" sweep --from worktodo.txt --sigma 50
    expect_status 2
}

test_each_id_has_its_own_series_of_curves() {
    work "ECM2=$OTHER_ID,1,2,1277,-1,2000,0,3"
    alone=$(columns sigma t.csv)
    rm t.csv
    work "ECM2=1,2,1277,-1,2000,0,3"
    work "ECM2=$ID,1,2,1277,-1,2000,0,3 ECM2=$OTHER_ID,1,2,1277,-1,2000,0,3"
    expect_equal "$(columns curves t.csv)" 9
    expect_in t.csv "sigma=$alone-$((alone + 2)) id=$OTHER_ID"
    expect_equal "$(sed 's/.*curves//' lines | sort | xargs)" ":3 :3,aid:$ID :3,aid:$OTHER_ID"
    work "ECM2=$ID,1,2,1277,-1,2000,0,3"
    expect_in log "nothing to do"
}

test_two_ids_share_no_curve_whatever_the_sigma() {
    for sigma in random 50; do
        rm -f t.csv
        work "ECM2=$ID,1,2,1277,-1,20000,0,3 ECM2=$OTHER_ID,1,2,1277,-1,20000,0,3" --sigma $sigma
        expect_equal "$(columns curves t.csv)" 6
    done
}

test_the_published_factors_of_a_fermat_number_are_known() {
    COMMAND=fermat work ECM2=1,2,4096,1,2000,200000,2
    [[ $(columns searches t.csv) == *" known=114689*26017793*63766529*"* ]]
    expect_not_in t.csv found=
}

test_what_release_2_began_goes_on_as_it_began() {
    cp -r "$ROOT/tests/fixtures/format1-lines"/* .
    run "$LLSWEEP" sweep --from worktodo.txt -o table.csv
    expect_status 0
    expect_equal "$(grep -o 'M[0-9]* resumes' stderr | sort -u | wc -l)" 3
    expect_equal "$(columns searches table.csv | sed 's/ id=.*//' | xargs)" \
        "ecm b1=400000 b2=400000 sigma=1000-1001 pm1 b1=600000 b2=12000000 trial bits=30-44"
    run "$LLSWEEP" sweep --from worktodo.txt -o table.csv
    expect_stderr "nothing to do"
}

# Older tables, and --since

test_a_search_whose_finds_were_not_recorded_is_left_out() {
    cp "$ROOT/tests/fixtures/format1-cofactors/table.csv" t.csv
    export_lines
    expect_stderr "an older release did not record what they found"
    expect_in lines 'exponent:113,worktype:PRP-3,known-factors:[3391'
    if grep 'status:NF.*known-factors' lines; then fail "a search may have found those itself"; fi
}

test_an_older_row_has_b2_only_if_stage_2_ran() {
    printf '%s\n' number,exponent,verdict,res64,test,start,iterations,lehmer,factor,b1,b2 \
        M263,263,composite,,pm1,,,,23671,3527,2000000 \
        M4133,4133,composite,,pm1,,,,11173615097,30,2000000 >t.csv
    export_lines
    expect_equal "$(sed 's/.*b1/b1/' lines | xargs)" "b1:3527 b1:30,b2:2000000"
}

test_since_gives_only_the_new_results_of_a_row() {
    work "Test=1277 Test=1619 ECM2=1,2,1277,-1,200,200,3"
    backdate 2020-05-01
    work "ECM2=1,2,1277,-1,200,200,5 Factor=1277,0,20"
    expect_equal "$(grep -c . lines) $(grep -c curves:5 lines)" "4 1"
    expect_equal "$(grep -c '"LL".*"timestamp":"2020-05-01' stdout)" 2
    cp lines all
    for time in 2020-05-02 "2020-05-02 00:00" 2020-05-02T02:00:00+02:00; do
        export_lines --since "$time"
        expect_lines status:NF,exponent:1277,worktype:TF,bitlo:0,bithi:20,rangecomplete:true \
            status:NF,exponent:1277,worktype:ECM,b1:200,curves:2
    done
    export_lines --since 2020-05-01
    expect_same lines all
    run "$LLSWEEP" export t.csv --gimps --since yesterday
    expect_status 2
}

# Forms of lines

test_short_and_old_forms_in_any_encoding_and_case() {
    local case
    for case in "PRP=1277:prp,076D5C08E15214ED" "PRP=$ID,1277:prp,076D5C08E15214ED" \
        "Test=1,2,1277,-1:ll,5613A480590E78BA" "DoubleCheck=N/A,1,2,1277,-1,68,1:ll,5613A480590E78BA" \
        "AdvancedTest=1279:ll,0000000000000000" "PFactor=1277:pm1," "Pfactor=1277,68,0:pm1," \
        "Fermat,Test=13:pepin,D79356EC3B040B5E"; do
        local line=${case%:*} command=sweep
        [[ $line != Fermat* ]] || command=fermat
        echo "$line" >plain
        printf '%s\r\n' "${line^^}" | iconv -t UTF-16 >windows
        printf '\xEF\xBB\xBF%s\r' "${line,,}" >mac
        for file in plain windows mac; do
            run "$LLSWEEP" $command --from $file
            expect_equal "$(columns test,res64 stdout)" "${case#*:}"
        done
    done
}

test_a_line_that_is_cut_short_is_no_short_form() {
    local line
    for line in PRP=1 PRP=1,2,1277 Pfactor=1,2,1277 Pfactor=1,2,1277,-1 Test=1,2,1277,1 \
        Test=1277,68,1,5 AdvancedTest=1277,68 Fermat,Test=13 Fermat,Test=32; do
        echo "$line" >worktodo.txt
        run "$LLSWEEP" sweep --from worktodo.txt
        expect_status 2
        expect_stderr "worktodo.txt, line 1"
    done
}

test_a_file_that_changes_during_the_run_is_named() {
    echo 127 >list.txt
    mkfifo later
    "$LLSWEEP" sweep --from list.txt --from later -o t.csv 2>log &
    { echo 521 >>list.txt && echo 89; } >later
    await $!
    expect_status 0
    expect_in log "list.txt has changed since it was read"
    expect_equal "$(grep -c "has changed" log)" 1
    run "$LLSWEEP" sweep --from list.txt -o t.csv
    expect_not_in stderr "has changed"
    expect_equal "$(columns exponent t.csv | xargs)" "89 127 521"
}

run_tests
