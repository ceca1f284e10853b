#!/bin/bash
# The scaling study on 1, 2, 4, ... ranks, up to all the tasks of the job. It needs the source tree.
# Arguments: DIR [NAME=VALUE...], with any variables of `make scaling`. Submit it with submit.sh.
#SBATCH --job-name=talus-scaling
#SBATCH --ntasks=4
#SBATCH --exclusive
#SBATCH --time=1:00:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
# shellcheck source=jobscripts/common.sh
. "${TALUS_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

load_modules
ranks=
for ((n = 1; n < SLURM_NTASKS; n *= 2)); do
    ranks+="$n "
done
make -C "$TALUS_JOBSCRIPTS/.." scaling RANKS="$ranks$SLURM_NTASKS" LAUNCH="${SRUN[*]}" \
    SCALING_OUT="$(realpath -m -- "$1")" "${@:2}"
