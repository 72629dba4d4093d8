# Takes other compilers and MPIs from conda-forge. Sourced after src/packaging/prepare.sh.
# shellcheck shell=bash disable=SC2034

OPEN_MPI_5=(openmpi=5 ucx)
MPICH=(mpich=4)
# RHEL 8's compiler and C library, and the oldest CMake that llsweep accepts.
GCC_8=(gcc_linux-64=8 sysroot_linux-64=2.28 cmake=3.18 gmp)

# conda_prefix PACKAGE...: prints the folder that holds them, which is made at the first call.
conda_prefix() {
    local prefix
    prefix=$CACHE/conda-$(tr ' =' '+-' <<<"$*")
    if [[ ! -e $prefix/complete ]]; then
        echo "Installing from conda-forge into $prefix: $*" >&2
        rm -rf "$prefix"
        micromamba create --yes --quiet --prefix "$prefix" --override-channels -c conda-forge "$@" \
            >/dev/null || return
        touch "$prefix/complete"
    fi
    echo "$prefix"
}
