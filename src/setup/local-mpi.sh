#!/bin/sh
# Usage: local-mpi.sh COMMAND...
# Runs a command with Open MPI set up for short jobs on this one machine. Settings already in the
# environment are kept. The PRTE_ names are those of Open MPI 5.
set -eua

if [ "$(id -u)" -eq 0 ]; then
    : "${OMPI_ALLOW_RUN_AS_ROOT=1}" "${OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1}"
fi

# Allow more ranks than cores. Open MPI makes idle ranks yield when that happens.
: "${OMPI_MCA_rmaps_base_oversubscribe=1}" "${PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe}"
: "${OMPI_MCA_hwloc_base_binding_policy=none}" "${PRTE_MCA_hwloc_default_binding_policy=none}"

# Probing for network cards and GPUs is most of the start-up time.
: "${OMPI_MCA_pml=ob1}" "${OMPI_MCA_btl=self,vader}" "${OMPI_MCA_osc=sm}"
: "${HWLOC_COMPONENTS=-gl,-opencl,-pci,-linuxio}" "${HWLOC_PLUGINS_PATH=}"
# A lone process needs no daemon, and a job that ends with an error needs no two-second wait.
: "${OMPI_MCA_ess_singleton_isolated=1}" "${OMPI_MCA_odls_base_sigkill_timeout=0}"

exec "$@"
