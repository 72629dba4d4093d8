#!/usr/bin/env bash
# Makes $BUILD/stacks/STACK/llsweep, and beside it a link "mpi" to the stack's own programs.
# Usage: tests/stacks/link.sh openmpi5|openmpi5-ucx|mpich|system-ucx
#
# Only src/cluster/mpi/ sees MPI, so all other objects are taken from the build in $BUILD.
set -euo pipefail
source "$(dirname "$0")/../../src/packaging/prepare.sh"
source "$(dirname "$0")/conda.sh"

case ${1:-} in
openmpi5 | openmpi5-ucx) mpi=$(conda_prefix "${OPEN_MPI_5[@]}")/bin ;;
mpich) mpi=$(conda_prefix "${MPICH[@]}")/bin ;;
system-ucx) mpi=$(dirname "$(command -v mpicc)") ;;
*) sed -n 's/^# Usage/Usage/p' "$0" >&2 && exit 2 ;;
esac

# By their sources, since a build folder keeps the objects of sources that are gone.
shopt -s nullglob
objects=()
while read -r source; do
    objects+=("$BUILD"/CMakeFiles/llsweep{,_program}.dir/"$source".[o])
done < <(cd "$ROOT" && find src -name '*.c' -not -path 'src/cluster/mpi/*')

folder=$BUILD/stacks/$1
mkdir -p "$folder"
ln -sfn "$mpi" "$folder/mpi"
OMPI_CC=gcc MPICH_CC=gcc "$mpi/mpicc" -std=c11 -O2 -Wall -Wextra -Werror -D_GNU_SOURCE \
    -I"$ROOT/src" -o "$folder/llsweep" "$ROOT"/src/cluster/mpi/*.c "${objects[@]}" \
    "$BUILD/libllsweep_core.a" -lgmp -lhwloc -lm -pthread
