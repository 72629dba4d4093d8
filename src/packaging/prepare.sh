# Takes a fresh machine to a built program. Sourced by jobs/local.sh, tests/run.sh and .ci/run.
# shellcheck shell=bash disable=SC2034

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$(realpath -m "${BUILD:-$ROOT/build}")
CACHE=${XDG_CACHE_HOME:-${HOME:-$BUILD}/.cache}/llsweep # for what the tests fetch

# What a task needs, as DEBIAN_PACKAGE:SIGN. The sign is a command or a header, not the package
# database, since on a cluster these things come from modules.
NEEDS_TO_BUILD=(
    gcc:"${CC:-cc}" libc6-dev:stdio.h make:make cmake:cmake
    libopenmpi-dev:mpi.h openmpi-bin:mpirun libgmp-dev:gmp.h libhwloc-dev:hwloc.h
)
NEEDS_TO_TEST=(
    "${NEEDS_TO_BUILD[@]}" libcriterion-dev:criterion/criterion.h iproute2:ip procps:pgrep
    strace:strace python3:python3
)

has_command() {
    PATH=$PATH:/usr/sbin:/sbin command -v "$1" >/dev/null
}

has_header() {
    local compiler=${CC:-cc} prefix prefixes flags=()
    [[ $1 != mpi.h ]] || compiler=mpicc
    IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}:${GMP_ROOT:-}:${HWLOC_ROOT:-}"
    for prefix in "${prefixes[@]}"; do
        flags+=("-I$prefix/include")
    done
    "$compiler" "${flags[@]}" -E -include "$1" -x c /dev/null >/dev/null 2>&1
}

is_present() {
    case $1 in
    *.h) has_header "$1" ;;
    /*) compgen -G "$1" >/dev/null ;;
    *) has_command "$1" ;;
    esac
}

# Prints the needs that are not met, one a line.
unmet() {
    local need
    for need; do
        is_present "${need#*:}" || echo "$need"
    done
}

may_install() {
    has_command apt-get || return 1
    ((EUID != 0)) || return 0
    has_command sudo || return 1
    # Only ask an administrator for a password: on a cluster a refused sudo is reported.
    sudo -n -v 2>/dev/null || { [[ -t 0 ]] && id -nG | grep -qwE 'sudo|wheel|admin'; }
}

apt_install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive
        apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120)
    ((EUID == 0)) || apt=(sudo "${apt[@]}")
    # A new machine's lists are stale or absent. One dead source need not stop the install.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

# require NEED...: installs what is missing where it may, and otherwise names it and exits.
require() {
    local missing
    mapfile -t missing < <(unmet "$@")
    if ((${#missing[@]} > 0)) && may_install; then
        echo "Installing missing packages with apt-get: ${missing[*]%%:*}" >&2
        apt_install "${missing[@]%%:*}" || true
        mapfile -t missing < <(unmet "$@")
    fi
    ((${#missing[@]} > 0)) || return 0
    {
        echo "Missing: ${missing[*]#*:}"
        echo "Load the modules that provide them, or as root on Debian or Ubuntu run:"
        echo "  apt-get update && apt-get install ${missing[*]%%:*}"
    } >&2
    exit 1
}

# build FOLDER TARGET [CMAKE_OPTION]...: shows the build's output only when it fails.
build() {
    local folder=$1 target=$2
    echo "Building in $folder" >&2
    mkdir -p "$folder"
    {
        cmake -S "$ROOT" -B "$folder" "${@:3}" &&
            cmake --build "$folder" --target "$target" --parallel "$(nproc)"
    } >"$folder/build.log" 2>&1 && return
    tail -n 60 "$folder/build.log" >&2
    echo "The build failed; all its output is in $folder/build.log" >&2
    return 1
}
