# Shared by the end-to-end, reference and benchmark scripts. A test script looks like this:
#
#     source "$(dirname "$0")/../lib.sh"
#
#     test_eleven_is_composite() {
#         run "$LLSWEEP" sweep 11
#         expect_status 0
#         expect_stdout M11,11,composite
#     }
#
#     run_tests
#
# Each test_* function runs in a subshell and an empty folder of its own, and fails at the first
# command that fails. ONLY=REGEX picks tests by name, and KEEP=1 keeps the folders.
# shellcheck shell=bash disable=SC2016,SC2034

set -euo pipefail

# mpirun listens on every interface whatever it is told, so the whole script starts again in a
# network namespace that has only loopback. Slurm needs the second address to look itself up.
restart_on_loopback() {
    local enter=(unshare --net) drop_privileges=()
    local configure='PATH=$PATH:/usr/sbin:/sbin; ip link set lo up && ip addr add 127.0.0.2/8 dev lo'
    if ((EUID != 0)); then
        enter+=(--map-current-user --keep-caps)
        drop_privileges=(setpriv --inh-caps=-all --ambient-caps=-all)
    fi
    "${enter[@]}" sh -c "$configure" 2>/dev/null || return 0
    export LLSWEEP_TEST_ISOLATED=1
    exec "${enter[@]}" sh -c "($configure) && exec \"\$@\"" sh "${drop_privileges[@]}" \
        "$BASH" "$0" "$@"
}
[[ -n ${LLSWEEP_TEST_ISOLATED:-} ]] || restart_on_loopback "$@"

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$(realpath -m "${BUILD:-$ROOT/build}")
LLSWEEP=$(realpath -m "${LLSWEEP:-$BUILD/llsweep}")
SHARED=$(realpath -m "${SHARED:-$ROOT/../shared}")
SUITE=$(basename "$0" .sh)
SCRATCH=$(mktemp -d "${TMPDIR:-/tmp}/llsweep.XXXXXX")

export LC_ALL=C HWLOC_COMPONENTS=-gl
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_orte_tmpdir_base=$SCRATCH
# Naming the transports spares each launch a search for network hardware.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_backing_directory=$SCRATCH
export OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl_tcp_if_include=lo

# "${MPIRUN[@]}" -np N PROGRAM...: not a function, so that $! of a background launch is mpirun.
# Ranks keep the caller's CPU mask.
MPIRUN=(mpirun -q --bind-to none)

# "${NOTE_PID[@]}" PROGRAM...: under mpirun, leaves each rank's process id in the file pid.RANK.
NOTE_PID=(sh -c 'echo $$ >"pid.${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}" && exec "$@"' sh)

stop_background_jobs() {
    local pid
    for pid in $(jobs -p); do
        kill "$pid" 2>/dev/null || true
    done
    wait
}

clean_up() {
    stop_background_jobs
    [[ -z ${KEEP:-} ]] || { echo "kept $SCRATCH" && return; }
    chmod -R u+rwx "$SCRATCH"
    rm -rf "$SCRATCH"
}
trap clean_up EXIT

# Assertions

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

skip() {
    echo "$*"
    exit 77
}

# run COMMAND...: leaves the exit status in $status and the output in the files stdout and stderr.
# A hang ends with status 124.
run() {
    last_command=$*
    status=0
    timeout --foreground -k 5 "${RUN_TIMEOUT:-120}" "$@" >stdout 2>stderr || status=$?
}

# run_ranks N ARGUMENT...: runs llsweep on N ranks.
run_ranks() {
    run "${MPIRUN[@]}" -np "$1" "$LLSWEEP" "${@:2}"
}

expect_status() {
    [[ $status == "$1" ]] || fail "expected exit status $1, got $status"
}

# expect_equal ACTUAL EXPECTED
expect_equal() {
    [[ $1 == "$2" ]] || fail "expected: $2" "     got: $1"
}

# expect_in FILE TEXT
expect_in() {
    grep -qF -- "$2" "$1" || fail "$1 lacks: $2"
}

expect_not_in() {
    [[ -f $1 ]] || fail "$1 does not exist"
    ! grep -qF -- "$2" "$1" || fail "$1 should not have: $2"
}

expect_stdout() {
    expect_in stdout "$1"
}

expect_stderr() {
    expect_in stderr "$1"
}

# expect_same FILE FILE
expect_same() {
    diff -- "$1" "$2" | head -n 20 >&2 || fail "$1 and $2 differ"
}

# expect_same_mathematics CSV CSV: both have rows, and the same first ten columns.
expect_same_mathematics() {
    [[ -f $1 && $(wc -l <"$1") -gt 1 ]] || fail "$1 has no rows"
    diff <(mathematics "$1") <(mathematics "$2") | head -n 20 >&2 || fail "$1 and $2 differ"
}

# expect_carried_on CSV OLD: but for its last row and its newer columns, the table is the old one.
expect_carried_on() {
    local width
    width=$(awk -F, '{ print NF; exit }' "$2")
    expect_same <(head -n -1 "$1" | cut -d, -f "1-$width") "$2"
}

# wait_until COMMAND...: polls until the command succeeds.
wait_until() {
    local deadline=$((SECONDS + ${RUN_TIMEOUT:-120}))
    until "$@"; do
        ((SECONDS < deadline)) || fail "gave up waiting for: $*"
        sleep "${POLL_SECONDS:-0.02}"
    done
}

has_ended() {
    ! kill -0 "$1" 2>/dev/null
}

# await PID: leaves the exit status of a background job in $status, and fails if it hangs.
await() {
    wait_until has_ended "$1"
    status=0
    wait "$1" || status=$?
}

# Tables and the machine

# mathematics [CSV]: the first ten columns, which never depend on how a table was made.
mathematics() {
    cut -d, -f1-10 "$@"
}

# columns NAME[,NAME]... [CSV]: those columns of every row, without the header or quotes.
columns() {
    awk -F, -v names="$1" '
        NR == 1 {
            count = split(names, wanted)
            for (i = 1; i <= NF; i++) position[$i] = i
            for (i = 1; i <= count; i++)
                if (!(wanted[i] in position)) { print "no column " wanted[i] >"/dev/stderr"; exit 1 }
            next
        }
        { gsub(/"/, "") }
        { for (i = 1; i <= count; i++) printf "%s%s", $position[wanted[i]], i < count ? "," : "\n" }
    ' "${@:2}"
}

cpu_model() {
    lscpu | awk -F': +' '
        /^Model name/ { name = $2 } /^CPU family/ { family = $2 } /^Model:/ { model = $2 }
        END { print name " (family " family ", model " model ")" }'
}

# The values of --isa that this CPU runs, best first.
instruction_sets() {
    if grep -qw avx512dq /proc/cpuinfo; then echo avx512; fi
    if grep -w avx2 /proc/cpuinfo | grep -w fma >/dev/null; then echo avx2; fi
    echo generic
}

# Running the tests of a script

run_one_test() (
    exec >"$SCRATCH/log" 2>&1 </dev/null
    set -eE
    test_shell=$BASHPID
    trap '((BASHPID != test_shell)) || echo "line $LINENO: $BASH_COMMAND failed" >&2' ERR
    trap 'explain_failure $?; stop_background_jobs' EXIT
    mkdir "$SCRATCH/$1"
    cd "$SCRATCH/$1"
    "$1"
)

explain_failure() {
    [[ $1 != 0 && $1 != 77 && -n ${last_command:-} ]] || return 0
    echo "last run: $last_command"
    tail -n 10 stdout stderr 2>/dev/null | cut -c 1-200 || true
}

# The test_* functions in the order of their definition.
list_tests() (
    shopt -s extdebug
    for name in $(compgen -A function test_); do
        declare -F "$name"
    done | sort -k 2n | awk -v only="${ONLY:-}" '$1 ~ only { print $1 }'
)

run_tests() {
    local name result failed=0
    for name in $(list_tests); do
        # Not "run_one_test || ...", which would switch set -e off inside the test.
        set +e
        run_one_test "$name"
        result=$?
        set -e
        case $result in
        0) echo "ok      $SUITE: ${name#test_}" ;;
        77) echo "skipped $SUITE: ${name#test_}" ;;
        *) failed=$((failed + 1)) && echo "FAILED  $SUITE: ${name#test_}" ;;
        esac
        sed 's/^/        /' "$SCRATCH/log"
    done
    ((failed == 0))
}
