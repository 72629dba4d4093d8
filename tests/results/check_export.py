"""Usage: check_export.py TABLE LINES    holds a table's GIMPS lines against its rows and arithmetic."""

import csv
import json
import sys
from math import prod

# Beyond these, plain Python takes too long.
MOST_CANDIDATES = 100_000
MOST_BITS_RECOMPUTED = 2000


def check_trial(line, p, named):
    spacing = 2 * p
    last = min(2 ** line["bithi"], 2 ** line["bitlo"] + spacing * MOST_CANDIDATES, 2**p - 2)
    for q in range(2 ** line["bitlo"] // spacing * spacing + spacing + 1, last + 1, spacing):
        assert pow(2, p, q) != 1 or any(q % f == 0 for f in named), f"{q} is missing"


def check_test(line, row, p, known):
    prime = row["cofactor"] == "probable-prime" if known else row["verdict"] == "prime"
    assert line["status"] == ("P" if prime else "C")
    assert line.get("res64", row["res64"]) == row["res64"]
    if p <= MOST_BITS_RECOMPUTED:
        rest = (2**p - 1) // prod(known)
        assert prime == (pow(5, rest - 1, rest) == 1)


def check(line, row):
    p = line["exponent"]
    known = [int(f) for f in line.get("known-factors", ())]
    found = [int(f) for f in line.get("factors", ())]
    assert (2**p - 1) % prod(known + found) == 0
    if line["worktype"] in ("LL", "PRP-3"):
        check_test(line, row, p, known)
        return
    assert line["status"] == ("F" if found else "NF")
    if line["worktype"] == "TF" and line["rangecomplete"]:
        check_trial(line, p, known + found)


with open(sys.argv[1]) as table, open(sys.argv[2]) as text:
    rows = {int(row["exponent"]): row for row in csv.DictReader(table)}
    lines = [json.loads(line) for line in text]
for each in lines:
    try:
        check(each, rows[each["exponent"]])
    except AssertionError as error:
        sys.exit(f"{sys.argv[1]}: untrue: {each} {error}")
exported = {each["exponent"] for each in lines}
missing = [p for p, row in rows.items() if row["res64"] and p not in exported]
if missing and rows[missing[0]]["start"] in ("3", "4"):
    sys.exit(f"{sys.argv[1]}: no line for {missing}")
