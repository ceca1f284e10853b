#!/bin/bash
# One large run, which stops before its time limit and requeues itself until it is finished.
# The arguments are those of `talus run`. Submit it with submit.sh.
#SBATCH --job-name=talus-run
#SBATCH --ntasks=2
#SBATCH --time=1:00:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue
# shellcheck source=jobscripts/common.sh
. "${TALUS_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

run_and_requeue run "$@"
