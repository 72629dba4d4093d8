#!/usr/bin/env bash
# Builds llsweep and sweeps on every core of this machine.
set -euo pipefail
source "$(dirname "$0")/../src/packaging/prepare.sh"

usage() {
    cat <<'END'
Usage: jobs/local.sh [fermat] SET [OPTION]...
Builds llsweep, sweeps SET on every core, and prints the primes found. The
options are those of 'llsweep sweep'. Without -o, the table goes into the folder
sweeps/. Run the same command again to resume.

Examples:
  jobs/local.sh 2-10000
  jobs/local.sh 100k-110k --factor -o table.csv
END
}

# Hyperthreads share the arithmetic units that a test keeps full, so they count once.
usable_cores() {
    lscpu --parse=cpu,socket,core | awk -F, -v mask="$(taskset -cp $$ | sed 's/.*: //')" '
        BEGIN {
            for (i = split(mask, ranges); i > 0; i--) {
                last = split(ranges[i], ends, "-")
                for (cpu = ends[1] + 0; cpu <= ends[last] + 0; cpu++) allowed[cpu]
            }
        }
        $1 in allowed && !seen[$2, $3]++ { cores++ }
        END { print cores ? cores : 1 }'
}

case " $* " in
'  ') usage >&2 && exit 2 ;;
*' -h '* | *' --help '*) usage && exit ;;
esac
source "$(dirname "$0")/sweep.sbatch"
read_arguments "$@"
if [[ -z $table ]]; then
    mkdir -p "$ROOT/sweeps"
    table=$ROOT/sweeps/$(default_table_name)
fi

require "${NEEDS_TO_BUILD[@]}"
build "$BUILD" installable

# One machine: shared memory only, and llsweep does its own pinning and its own error messages.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_orte_execute_quiet=1
# Open MPI 5 has other names for two of these.
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none

launcher=() threads=1
[[ ! $* =~ --threads[\ =]([1-9][0-9]{0,5}) ]] || threads=${BASH_REMATCH[1]}
ranks=$(($(usable_cores) / threads))
[[ ! $* =~ --threads[\ =]all ]] || ranks=1
((ranks < 2)) || launcher=(mpirun -np "$ranks")
"${launcher[@]}" "$BUILD/llsweep" "${arguments[@]}" -o "$table"

awk -F, '$3 == "prime" { primes = primes " " $1; count++ }
         END { printf "Primes found: %d\n", count; if (count) print substr(primes, 2) }' <"$table" |
    fold -s -w 100
echo "Table: $table"
