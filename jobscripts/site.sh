# All that differs between clusters. Edit this file, or keep a copy and name it in TALUS_SITE.
# shellcheck shell=bash disable=SC2034

ACCOUNT=          # sbatch --account; empty for your default
PARTITION=        # sbatch --partition; empty for the cluster's default
SBATCH_OPTIONS=() # any more for every job, such as (--qos=long --mem-per-cpu=2G)
MODULES=()        # those that Talus was built with, such as (gcc openmpi petsc hdf5)
MPI=pmix          # srun --mpi; `srun --mpi=list` shows the choices
MARGIN=120        # seconds before the time limit at which a job stops to save its work
PATIENCE=300      # seconds for which a job waits for a controller that does not answer
# TALUS=/path/to/talus    # by default, build/talus beside this folder, or else the one on PATH
