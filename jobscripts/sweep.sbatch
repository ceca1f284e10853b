#!/bin/bash
# One shard of a sweep for each task of an array, which requeues itself like a run.
# Arguments: SHARDS SWEEP DIR [OPTION...]. Submit it with submit.sh.
#SBATCH --job-name=talus-sweep
#SBATCH --ntasks=1
#SBATCH --time=1:00:00
#SBATCH --output=%x-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue
# shellcheck source=jobscripts/common.sh
. "${TALUS_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}/common.sh"

reply=$(mktemp)
trap 'cat "$reply" >&2; rm -f "$reply"' EXIT

# No member finished or reached a new checkpoint, so the next job would get no further.
stalled() {
    grep -q '"ran": 0,' "$reply" && grep -q '"saved": 0,' "$reply"
}
STALLED="no member finished"

run_and_requeue sweep "$2" -o "$3" --shard "$SLURM_ARRAY_TASK_ID/$1" --json "${@:4}" >"$reply"
