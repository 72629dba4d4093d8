#!/usr/bin/env bash
# The record of the runs that made a table: CSV.runs, the column `run`, and who reads them.
source "$(dirname "$0")/../lib.sh"

FIXTURES=$ROOT/tests/fixtures
VERSION=$("$LLSWEEP" --version | cut -d' ' -f2)

sweep() {
    run "$LLSWEEP" sweep --progress none "$@"
}

# of_runs EXPRESSION [CSV]: its value in Python for each line, whose object is `run`.
of_runs() {
    python3 -c 'import json, shlex, sys
for line in open(sys.argv[2] + ".runs", encoding="utf-8"):
    run = json.loads(line)
    print(eval(sys.argv[1]))' "$1" "${2:-t.csv}"
}

test_a_run_says_what_it_was_and_rows_name_the_last_that_added_to_them() {
    SLURM_JOB_ID=77 sweep 2-30 -o t.csv
    run_ranks 2 sweep 2-40 --factor-bits 8 -o t.csv
    sweep 2-40 -o t.csv
    expect_stderr "nothing to do"
    expect_same <(of_runs 'tuple(map(run.get, "version set ranks hosts slurm_job outcome rows".split()))') - <<END
('$VERSION', '2-30', 1, ['$(hostname)'], '77', 'done', 10)
('$VERSION', '2-40', 2, ['$(hostname)'], None, 'done', 5)
END
    expect_equal "$(of_runs 'run["isas"][0]' | uniq)" "$(instruction_sets | head -n 1)"
    expect_equal "$(of_runs '0 < run["busy"] <= 1 and run["core_seconds"] > 0 and run["start"] <= run["end"]' | uniq)" True
    expect_equal "llsweep $VERSION$(of_runs '" (%s)" % run["commit"] if run["commit"] else ""' | uniq)" \
        "$("$LLSWEEP" --version)"
    local second
    second=$(of_runs 'run["run"]' | tail -n 1)
    expect_equal "$(columns number,run t.csv | grep -F "$second" | cut -d, -f1 | xargs)" "M11 M23 M29 M31 M37"
    expect_same <(columns run t.csv | sort -u) <(of_runs 'run["run"]')
}

test_the_version_has_the_commit_of_a_checkout() {
    [[ -e $ROOT/.git ]] || skip "the sources are not a checkout"
    command -v git >/dev/null || skip "git is missing, so no build here knows its commit"
    cmake -DSOURCE="$ROOT" -DHEADER="$PWD/known.h" -P "$ROOT/src/provenance/commit.cmake"
    expect_in known.h "\"$(git -C "$ROOT" rev-parse HEAD | cut -c 1-10)"
    cmake -DSOURCE="$ROOT/src" -DHEADER="$PWD/unknown.h" -P "$ROOT/src/provenance/commit.cmake"
    expect_not_in unknown.h define
}

test_every_way_of_ending_leaves_a_line() {
    local long=("$LLSWEEP" sweep 2-100 3021377 --engine gmp --order ascending -o t.csv)
    "${long[@]}" 2>stderr &
    wait_until grep -qs ^M97 t.csv
    kill -s KILL $!
    await $! 2>/dev/null
    expect_equal "$(columns run t.csv | uniq)" "$(of_runs 'run["run"]')"
    run "${long[@]}" --time-limit 0.3s
    run bash -c 'ulimit -f 8 && exec "$@"' bash "$LLSWEEP" sweep 2-2000 -o t.csv
    run "${long[@]}" --start 10
    expect_status 2
    expect_equal "$(of_runs 'run["outcome"]' | xargs)" "unfinished stopped failed"
}

AWKWARD=("it's \"a\" \$(list).txt" '<script>alert(1)<\x2Fscript>&amp;' '=1+1' $'two\nlines\\')

test_the_commands_can_be_run_again_from_the_table_and_its_runs() {
    local name
    sweep 2-200 --factor -o "${AWKWARD[1]}"
    for name in "${AWKWARD[@]}"; do
        echo "$((300 + ${#name}))-$((400 + ${#name}))" >"$name.list"
        sweep --from "$name.list" -o "${AWKWARD[1]}"
    done
    run_ranks 2 sweep 86 M243 100-450 --ecm 100 --curves 3 --cofactor -o "${AWKWARD[1]}"
    expect_status 0

    # A list is replaced by the set that was read from it.
    mkdir again
    python3 - "${AWKWARD[1]}.runs" "$LLSWEEP" <<'END'
import json, subprocess, sys
for line in open(sys.argv[1], encoding="utf-8"):
    run = json.loads(line)
    words = run["command"][1:]
    if "--from" in words:
        words[words.index("--from"):words.index("--from") + 2] = [run["set"]]
    subprocess.run([sys.argv[2], *words], cwd="again", check=True, capture_output=True)
END
    expect_same_mathematics "again/${AWKWARD[1]}" "${AWKWARD[1]}"
}

test_commands_stay_text_in_the_json_and_the_page() {
    local name index=0 words
    for name in "${AWKWARD[@]}" $'\xFF'; do
        echo $((index += 10)) >"$name"
        sweep --from "$name" -o t.csv
    done
    expect_equal "$(of_runs 'run["command"][5]')" "$(printf '%s\n' "${AWKWARD[@]}" $'\xEF\xBF\xBD')"
    run "$LLSWEEP" report t.csv -o page.html
    expect_not_in page.html "<script"
    for index in 0 1 2; do
        words=$(python3 -c 'import html, re, sys
print(html.unescape(re.findall("<pre>([^<]*)</pre>", open("page.html").read())[int(sys.argv[1])]))' $index)
        eval "set -- $words"
        expect_equal "$#,$6" "8,${AWKWARD[index]}"
    done
}

test_merge_carries_each_run_once() {
    sweep 2-100 --shard 0/2 -o a.csv
    sweep 2-100 --shard 1/2 -o b.csv
    sweep 101 -o t.csv
    cat a.csv.runs b.csv.runs t.csv.runs >expected
    "$LLSWEEP" merge a.csv b.csv -o t.csv 2>stderr
    "$LLSWEEP" merge a.csv t.csv -o t.csv 2>stderr
    expect_same <(sort t.csv.runs) <(sort expected)
    expect_same <(columns run t.csv | sort -u) <(of_runs 'run["run"]' | sort)
}

# The work type and the version of each line of M11.
exported_versions() {
    "$LLSWEEP" export t.csv --gimps 2>stderr |
        sed -nE 's/.*"exponent":11,"worktype":"([^"]*)".*"version":"([^"]*)".*/\1=\2/p' | xargs
}

test_export_names_the_version_that_made_each_result() {
    cp "$FIXTURES/format1/table.csv" t.csv
    expect_equal "$(exported_versions)" LL=1.0.0
    sweep 11 --factor-bits 8 -o t.csv
    expect_equal "$(exported_versions)" "TF=$VERSION LL=1.0.0"
    sed -i "s/$VERSION-/1.1.9-/" t.csv t.csv.runs
    expect_equal "$(exported_versions)" "TF=1.1.9 LL=1.0.0"
    rm t.csv.runs
    expect_equal "$(exported_versions)" "TF=1.1.9 LL=unknown"
    expect_stderr "the version of 1 line is unknown"
}

test_a_damaged_line_is_told_of_and_kept() {
    sweep 2-30 -o t.csv
    sweep 31-50 -o t.csv
    sed -i '2s/}$/,}/; 1i # for the paper' t.csv.runs
    cp t.csv.runs before
    run "$LLSWEEP" report t.csv -o -
    expect_stderr "passing over 1 line of t.csv.runs"
    expect_stdout "The sets of some runs are not recorded"
    sweep 53 -o t.csv
    expect_same <(head -n -1 t.csv.runs | sort) <(sort before)
}

test_everything_works_without_the_file_or_with_a_bad_one() {
    local spoil
    "$LLSWEEP" sweep 2-200 >fresh.csv 2>stderr
    for spoil in : 'mkdir t.csv.runs' 'mkfifo t.csv.runs' "head -c 3000 '$LLSWEEP' >t.csv.runs" \
        "echo '{\"run\":\"$VERSION-0000000000000000\",\"set\":\"2-x\",\"command\":[1],\"ranks\":-1}' >t.csv.runs"; do
        rm -rf t.csv* m.csv*
        sweep 2-100 -o t.csv
        rm t.csv.runs
        eval "$spoil"
        "$LLSWEEP" sweep 2-200 -o t.csv 2>stderr
        expect_stderr "21 of 46 numbers to do"
        "$LLSWEEP" merge t.csv -o m.csv 2>stderr
        expect_same_mathematics m.csv fresh.csv
        "$LLSWEEP" report t.csv -o page.html 2>stderr
        expect_equal "$("$LLSWEEP" export t.csv --gimps 2>stderr | grep -c "\"$VERSION\"")" 45
    done
}

run_tests
