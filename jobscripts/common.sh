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
SRUN=(srun ${MPI:+"--mpi=$MPI"} --kill-on-bad-exit=1)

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

# Of this job. For one task of an array, the plain number may stand for all of them.
job_id() {
    echo "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
}

# Prints the option that stops Talus MARGIN seconds before the time limit, or halfway to a limit
# that is nearer than that. Prints nothing if there is no limit.
walltime_option() {
    local left
    left=$(squeue --noheader --jobs="$(job_id)" --format=%L)
    [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]] || return 0
    local part=("${BASH_REMATCH[@]}")
    left=$((((10#0${part[2]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
    echo "--walltime=$((left > MARGIN ? left - MARGIN : left / 2 + 1))s"
}

# Called when Talus has used all of its time. A job script may replace it with one that exits.
out_of_time() { :; }

# Usage: run_and_requeue COMMAND ARGUMENT...
# Runs or resumes a command of Talus on every task, and requeues the job if it stops early.
run_and_requeue() {
    local walltime step='' status woken=yes
    # The shell outlives both signals, so that Talus has time to save. SLURM sends TERM to every task.
    trap 'woken=yes; [ -z "$step" ] || kill -USR1 "$step" 2>/dev/null || true' USR1
    trap 'woken=yes' TERM
    load_modules
    walltime=$(walltime_option)
    say "job $(job_id), start $((${SLURM_RESTART_COUNT:-0} + 1)): talus $* $walltime"
    SECONDS=0
    "${SRUN[@]}" "$TALUS" "$1" --resume ${walltime:+"$walltime"} "${@:2}" &
    step=$!
    while [ -n "$woken" ]; do
        woken='' status=0
        wait "$step" || status=$?
    done

    # The second is a USR1 that came before Talus had started.
    ((status == 75 || status == 128 + $(kill -l USR1))) || exit "$status"
    [ -z "$walltime" ] || ((SECONDS < ${walltime//[^0-9]/})) || out_of_time
    # scontrol would bring back a job that has been cancelled.
    if [ "$(squeue --noheader --jobs="$(job_id)" --format=%T)" = RUNNING ]; then
        say "requeueing"
        scontrol requeue "$(job_id)" || say "cannot requeue; submit the job again to continue"
    else
        say "SLURM has ended this job; unless it is requeued, submit it again to continue"
    fi
    exit 75
}
