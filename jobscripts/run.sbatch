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

result=$(basename -- "$1") previous=
result=${result%.*}.h5
for word; do
    case $previous:$word in
    -o:* | --output:*) result=$word ;;
    *:-o=* | *:--output=*) result=${word#*=} ;;
    esac
    previous=$word
done

# Prints the steps that are saved, or nothing. A run that was killed has only its checkpoint.
saved_steps() {
    local file
    for file in "$result.checkpoint" "$result"; do
        "$TALUS" info --json "$file" 2>/dev/null | grep -Po '"steps": \K[0-9]+' && break
    done || true
}

# A run takes two steps to stop, even if it had no time at all.
stalled() {
    local after
    after=$(saved_steps)
    [ -n "$after" ] && ((after >= before && after <= before + 2))
}
STALLED="the run got no further"
REMEDY="a longer --time, or with more --ntasks"

before=$(load_modules >&2 && saved_steps)
run_and_requeue run "$@"
