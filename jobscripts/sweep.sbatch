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

reply_file=$(mktemp)
trap 'rm -f "$reply_file"' EXIT

after_step() {
    reply=$(<"$reply_file")
    rm "$reply_file"
    [ -z "$reply" ] || echo "$reply" >&2
}

# No member finished or reached a new checkpoint, so the next job would get no further.
stalled() {
    [[ $reply == *'"ran": 0,'* && $reply == *'"saved": 0,'* ]]
}
STALLED="no member finished"

run_and_requeue sweep "$2" -o "$3" --shard "$SLURM_ARRAY_TASK_ID/$1" --json "${@:4}" >"$reply_file"
