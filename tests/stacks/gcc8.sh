#!/usr/bin/env bash
# Builds llsweep with gcc 8 and Open MPI 5, warnings being errors, and runs its self-test.
set -euo pipefail
source "$(dirname "$0")/../../src/packaging/prepare.sh"
source "$(dirname "$0")/conda.sh"

tools=$(conda_prefix "${GCC_8[@]}")
mpi=$(conda_prefix "${OPEN_MPI_5[@]}")
compiler=$(echo "$tools"/bin/*-conda-linux-gnu-gcc)
[[ $("$compiler" -dumpversion) == 8.* ]]

PATH=$tools/bin:$PATH OMPI_CC=$compiler build "$BUILD/gcc8" all -DLLSWEEP_WERROR=ON \
    -DCMAKE_C_COMPILER="$compiler" -DMPI_C_COMPILER="$mpi/bin/mpicc" \
    -DCMAKE_PREFIX_PATH="$tools;$mpi"
"$BUILD/gcc8/llsweep" selftest
