# What the job scripts share. TALUS_JOBSCRIPTS is this folder.
# shellcheck shell=bash
set -euo pipefail

# shellcheck source=jobscripts/site.sh
. "$TALUS_JOBSCRIPTS/site.sh"
# shellcheck source=/dev/null
[ -z "${TALUS_SITE:-}" ] || . "$TALUS_SITE"

if [ -z "${TALUS:-}" ]; then
    TALUS=$TALUS_JOBSCRIPTS/../build/talus
    [ -x "$TALUS" ] || TALUS=talus
fi
SRUN=(srun ${MPI:+"--mpi=$MPI"} --kill-on-bad-exit=1 --export=ALL)

# Settings that would hide a job from squeue, or divert, cut short or misreport its tasks.
unset "${!SQUEUE_@}" "${!SCONTROL_@}" SLURM_{TIME_FORMAT,LABELIO,STDOUTMODE,STDERRMODE} \
    SLURM_{TIMELIMIT,SIGNAL,WAIT,EXIT_ERROR}

say() {
    echo "$(date '+%F %T') $*" >&2
}

load_modules() {
    ((${#MODULES[@]} > 0)) || return 0
    # The scripts of module systems use variables that are not set.
    set +u
    # shellcheck source=/dev/null
    command -v module >/dev/null || . /etc/profile
    module load "${MODULES[@]}"
    set -u
}

# shellcheck source=jobscripts/requeue.sh
. "$TALUS_JOBSCRIPTS/requeue.sh"
