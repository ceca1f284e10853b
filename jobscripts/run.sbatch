#!/bin/bash
# Runs one case on the whole allocation. Options to sbatch override those below, and whatever follows
# the script's name goes to `talus run`:
#
#     sbatch --ntasks=64 --time=2:00:00 jobscripts/run.sbatch case.yaml -o out.h5
#
# Load the modules that Talus was built with first. TALUS is the program (default: build/talus), and
# SLURM_MPI_TYPE the way srun starts MPI, if the site's default is not the right one.
#
#SBATCH --job-name=talus
#SBATCH --ntasks=2
#SBATCH --time=1:00:00
#SBATCH --output=talus-%j.log
set -euo pipefail

exec srun --kill-on-bad-exit=1 "${TALUS:-build/talus}" run "$@"
