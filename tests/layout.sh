#!/usr/bin/env bash
# Holds the sources to the map in docs/architecture.md, and prints each breach.
# Usage: tests/layout.sh BUILD_FOLDER    whose objects show who calls whom
set -euo pipefail
build=$(realpath "${1:?Usage: tests/layout.sh BUILD_FOLDER}")
cd "$(dirname "$0")/../src"

MOST_MODULES=15

# From the top down.
mapped_folders() {
    sed -nE 's,^\| .src/([a-z0-9/]+)/. \|.*,\1,p' ../docs/architecture.md
}

# A module is a source and its header, named by their path without the ending.
modules() {
    find . -name '*.[ch]' | sed -E 's,^\./,,; s,\.[ch]$,,' | sort -u
}

# Lines of "USER USED".
includes() {
    grep -roE --include='*.[ch]' '^#include "[a-z0-9_]+/[^"]+"' . |
        sed -E 's,^\./(.*)\.[ch]:#include "(.*)\.h"$,\1 \2,'
}

# The same, by symbols: a function need not be defined in the module that declares it.
calls() {
    local module objects=()
    while read -r module; do
        objects+=("$build"/CMakeFiles/llsweep_{core,program}.dir/src/"$module".c.[o])
    done < <(modules)
    nm --portability --print-file-name --extern-only "${objects[@]}" |
        sed -E 's,^.*\.dir/src/(.*)\.c\.o:,\1,' |
        awk '$3 == "U" { uses[$1, $2] } $3 != "U" { home[$2] = $1 }
            END { for (use in uses) { split(use, pair, SUBSEP)
                                      if (pair[2] in home) print pair[1], home[pair[2]] } }'
}

check_folders() {
    awk -v most=$MOST_MODULES '
        function folder(module) { sub("/[^/]*$", "", module); return module }
        FILENAME == ARGV[1] { depth[$1] = FNR; next }
        FILENAME == ARGV[2] { count[folder($1)]++; next }
        depth[folder($1)] > depth[folder($2)] { print $1 " uses " $2 ", which is above it" }
        END {
            for (name in depth)
                if (depth[name] && !count[name]) print name "/ is on the map, but has no source"
            for (name in count) {
                if (!depth[name]) print name "/ is not on the map"
                if (count[name] > most && name != "cli") print name "/ has " count[name] " modules"
            }
        }' <(mapped_folders) <(modules) <(echo "$uses")
}

check_only_user() {
    grep -rlE --include='*.[ch]' "^#include <$1[./]" . | grep -v "^\./$2/" |
        sed "s,\$, includes $1 outside $2/," || true
}

shopt -s nullglob
called=$(calls)
uses=$(includes && echo "$called")
breaches=$(
    [[ -n $called ]] || echo "there are no objects in $build"
    check_folders
    tsort <<<"$uses" 2>&1 >/dev/null || true
    check_only_user mpi cluster/mpi
    check_only_user hwloc cluster/node
)
[[ -z $breaches ]] || { sort -u <<<"$breaches" && exit 1; }
