#!/bin/bash
# Merges the shards of a sweep, or names those that are missing. The arguments are those of
# `talus collect`. submit.sh queues it behind the array.
#SBATCH --job-name=talus-collect
#SBATCH --ntasks=1
#SBATCH --time=0:30:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
# shellcheck source=jobscripts/common.sh
. "${TALUS_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

load_modules
"${SRUN[@]}" "$TALUS" collect "$@"
