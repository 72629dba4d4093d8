#!/usr/bin/env bash
# The web page that report draws.
# shellcheck disable=SC2016 # awk programs
source "$(dirname "$0")/../lib.sh"

# edit PROGRAM: a table of 2-3000, changed by an awk program.
edit() {
    [[ -f $SCRATCH/made.csv ]] || "$LLSWEEP" sweep 2-3000 -o "$SCRATCH/made.csv" 2>stderr
    awk -F, -v OFS=, "NR == 1 { print; next } $1 { print }" "$SCRATCH/made.csv" >table.csv
}

draw() {
    run "$LLSWEEP" report "${1:-table.csv}" -o page.html
    expect_status 0
}

test_it_shows_the_primes_and_needs_no_other_file() {
    edit ''
    draw
    expect_in page.html "<h1>Mersenne numbers M2 to M2999</h1>"
    expect_in page.html "<b>430</b>rows"
    expect_in page.html "17 found"
    expect_equal "$(grep -c '>agrees' page.html)" 17
    expect_equal "$(grep -c '<svg role="img"' page.html)" 2
    ! grep -Ei 'src=|href=|url\(|<script|[ ">-](nan|inf)\b' page.html || fail "see above"
}

# row TITLE: the cells of that row of the page.
row() {
    grep -F "<tr><td>$1<" page.html | sed -E 's/^<tr><td>//; s/<td[^>]*>/|/g'
}

# Of the 21 prime exponents from 100 to 200, two give primes.
test_it_says_what_a_paper_would() {
    "$LLSWEEP" sweep 100-200 --factor-bits 12 -o table.csv 2>stderr
    "$LLSWEEP" sweep 101 103 --certify -o table.csv 2>stderr
    "$LLSWEEP" sweep 137 --no-test --pm1 10,20 --ecm 5,50 --curves 2 -o table.csv 2>stderr
    local factored
    factored=$(python3 -c 'print(sum(any(pow(2, p, q) == 1 for q in range(2 * p + 1, 4096, 2 * p))
        for p in range(101, 200) if all(p % d for d in range(2, p))))')
    draw
    expect_in page.html '<code>100-200</code><br><b class="good">Complete:</b> 21 of 21'
    expect_in page.html "<code>$(sha256sum <table.csv | cut -d' ' -f1)</code>"
    expect_in page.html "<code>$(mathematics table.csv | sha256sum | cut -d' ' -f1)</code>"
    expect_equal "$(row Lucas-Lehmer)" "Lucas-Lehmer|$((21 - factored))|2|$((19 - factored))|0|0|0|0"
    expect_equal "$(row 'Base 3 (PRP)')" "Base 3 (PRP)|2|0|2|0|0|2|2"
    expect_equal "$(row 'Trial factoring')" "Trial factoring|21|$factored|12 bits|0"
    expect_equal "$(row P-1)" "P-1|1|0|B1 = 10; B2 = 20|$((18 - factored))"
    expect_equal "$(row ECM)" "ECM|1|0|B1 = 5; B2 = 50; 2 curves|$((18 - factored))"
    expect_equal "$(grep -c '^<pre>llsweep sweep 1' page.html)" 3

    "$LLSWEEP" sweep 227 --iterations 5 -o table.csv 2>stderr
    sed -i /^M163,/d table.csv
    draw
    expect_in page.html "Not complete:</b> 20 of 22 numbers decided, 1 undecided, 1 with no row (the first is M163)"
    rm table.csv.runs
    draw
    expect_in page.html "The set is not recorded"
    expect_in page.html "<dt>M101 to M227<dd><b class=\"bad\">Not complete:</b> 20 of 24"
}

test_a_number_with_two_rows_counts_once() {
    run "$LLSWEEP" report "$ROOT/tests/fixtures/format1-two-rows.csv" -o page.html
    expect_in page.html "<b>$(columns number "$ROOT/tests/fixtures/format1-two-rows.csv" | sort -u | wc -l)</b>rows"
}

test_wrong_and_missing_primes_stand_out() {
    edit '$2 == 607 { next } $2 == 521 { $3 = "composite"; $4 = "00000000000000A1"; $8 = "" }
          $2 == 523 { $3 = "prime"; $4 = "0000000000000000"; $8 = 1 }'
    draw
    expect_equal "$(grep disagrees page.html | grep -o 'M[0-9]*' | xargs)" "M521 M523"
    expect_equal "$(grep 'not covered' page.html | grep -o 'M[0-9]*')" M607
}

test_a_slow_host_and_its_errors_stand_out() {
    edit '{ $16 = "node" NR % 5; $15 = $2 * $2 / 1000 } $16 == "node3" { $15 *= 1.5 } NR == 101 { $14 = 2 }'
    draw
    expect_equal "$(grep -c '<tr class="slow">' page.html)" 1
    grep '<tr class="slow"><td>node3<' page.html | grep -Eq 'slow: 1\.(49|50|51)' || fail "node3 is not slow"
    grep '<td>node1<' page.html | grep -q 'bad">2$' || fail "node1 has no errors"
    expect_in page.html "tested on a slow host"
}

test_names_stay_text() {
    edit '{ $16 = "<script>alert(1)</script>&amp;" }'
    mv table.csv '<b onload="x">.csv'
    draw '<b onload="x">.csv'
    expect_not_in page.html "<script"
    expect_not_in page.html "<b onload"
    expect_in page.html "&#60;script&#62;alert(1)&#60;/script&#62;&#38;amp;"
}

test_the_page_stays_small_whatever_the_table() {
    awk 'BEGIN {
        print "number,exponent,verdict,res64,test,start,iterations,lehmer,factor,digits,seconds,host"
        srand(1)
        for (p = 1000001; p < 1200000; p += 2)
            printf "M%d,%d,prime,0000000000000000,ll,4,%d,1,,%d,%f,host%d\n", p, p, p - 2,
                p * log(2) / log(10) + 1, 1 + 9 * rand(), p
    }' >table.csv
    draw
    (($(wc -c <page.html) < 500000)) || fail "the page has $(wc -c <page.html) bytes"
    expect_in page.html "99,950 more rows claim a prime"
    expect_in page.html "Not listed: 99,960 more"
}

test_fermat_lone_and_empty_tables() {
    run "$LLSWEEP" fermat 0-8 -o fermat.csv
    draw fermat.csv
    expect_equal "$(grep -c '>agrees' page.html)" 5
    expect_not_in page.html Wagstaff
    run "$LLSWEEP" sweep 1277 -o lone.csv
    draw lone.csv
    expect_in page.html "None was found"
    expect_not_in page.html nan
    head -n 1 lone.csv >empty.csv
    draw empty.csv
    expect_in page.html "no rows"
}

test_it_never_replaces_a_table() {
    edit ''
    cp table.csv before.csv
    run "$LLSWEEP" report table.csv -o table.csv
    expect_status 2
    expect_same table.csv before.csv
    run "$LLSWEEP" report missing.csv -o page.html
    expect_status 2
    [[ ! -e page.html ]] || fail "a page was made of nothing"
    run "$LLSWEEP" report table.csv -o /dev/full
    expect_status 1
    expect_stderr "No space left"
}

run_tests
