# Turns the tests to the MPI that $STACK names, once link.sh has made its program. Sourced after
# lib.sh, and after slurm/cluster.sh if that is used.
# shellcheck shell=bash disable=SC2034

LLSWEEP=$BUILD/stacks/${STACK:?name a stack that tests/stacks/link.sh knows}/llsweep
[[ -x $LLSWEEP ]] || fail "first run: tests/stacks/link.sh $STACK"
PATH=$(realpath "$BUILD/stacks/$STACK/mpi"):$PATH
SUITE="$SUITE on $STACK"
MPIRUN=(mpirun --bind-to none) # Only Open MPI 4 knows -q.

export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_prte_tmpdir_base=$SCRATCH
# Open MPI 5 does not start its daemons on a network of loopback alone, and this MPICH has no PMIx.
export LLSWEEP_LAUNCHER=srun
case $STACK in
*-ucx)
    export OMPI_MCA_pml=ucx OMPI_MCA_pml_ucx_tls=any OMPI_MCA_pml_ucx_devices=any
    export UCX_TLS=tcp,self UCX_NET_DEVICES=lo
    ;;
mpich) LLSWEEP_LAUNCHER=mpirun ;;
esac
