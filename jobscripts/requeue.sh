# Stops Talus before the job's time limit, and requeues the job. It is part of common.sh.
# shellcheck shell=bash

# A job script replaces these. The first runs when Talus has ended, and is its last chance to write
# to the log: a requeue ends the job at any moment.
after_step() { :; }
# Whether Talus got nowhere in its time, and what to say then.
stalled() { false; }
STALLED="Talus did not start" REMEDY="a longer --time"
# From this start of a job on, a signal requeues it only if it has got further.
DOUBTFUL_START=3

# Of this job. For one task of an array, the plain number may stand for all of them.
job_id() {
    echo "${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}${SLURM_ARRAY_TASK_ID:+_$SLURM_ARRAY_TASK_ID}"
}

# Usage: ask FORMAT
ask() {
    squeue --noheader --all --states=all --jobs="$(job_id)" --format="$1"
}

# Repeats a command until it succeeds, SLURM ends the job, or PATIENCE seconds have passed.
persist() {
    local until=$((SECONDS + PATIENCE)) pause=1
    until "$@"; do
        [ -z "$ended" ] && ((SECONDS < until)) || return 1
        ((pause > 1)) || say "SLURM does not answer; trying for up to $PATIENCE s"
        sleep $((pause < 10 ? pause++ : pause)) || true
    done
}

# Sends USR2 to the job script MARGIN seconds before the time limit, or halfway to a limit that is
# nearer than that. It runs beside Talus, so a slow squeue or srun moves neither the start nor the end.
watch_clock() {
    local asked left stop pause=1
    while asked=$SECONDS && left=$(ask %L) || left=; do
        [ "$left" != UNLIMITED ] || return 0
        [[ ! $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]] || break
        ((pause > 1)) || say "squeue has not given the time limit; asking until it does"
        sleep $((pause < 60 ? pause++ : pause))
    done
    local part=("${BASH_REMATCH[@]}")
    left=$((((10#0${part[2]} * 24 + 10#0${part[4]}) * 60 + 10#${part[5]}) * 60 + 10#${part[6]}))
    stop=$((asked + (left > MARGIN ? left - MARGIN : left / 2 + 1)))
    say "stopping in $((stop > SECONDS ? stop - SECONDS : 0)) s, unless finished"
    while ((SECONDS < stop)); do
        sleep 1
    done
    say "the time limit is near"
    # srun drops a signal that comes before its tasks have started.
    while kill -USR2 $$; do
        sleep 5
    done
}

# Fails only if it is worth another try.
requeue() {
    local state complaint
    state=$(ask %T) && [ -n "$state" ] || return 1
    # scontrol would bring back a job that has been cancelled.
    if [ "$state" != RUNNING ]; then
        say "SLURM has ended this job; unless it is requeued, submit it again to continue"
        return
    fi
    say "requeueing"
    complaint=$(scontrol requeue "$(job_id)" 2>&1) && return
    [ -z "$ended" ] || return 0
    say "$complaint"
    [[ $complaint =~ disabled|denied ]] && say "cannot requeue; submit the job again to continue"
}

# Usage: give_up CAUSE REMEDY
give_up() {
    say "$1, so this job is not requeued; submit it again $2"
    exit 1
}

stop_step() {
    [ -z "$step" ] || kill -USR1 "$step" 2>/dev/null || true
}

# Usage: run_and_requeue COMMAND ARGUMENT...
# Runs or resumes a command of Talus on every task, and requeues the job if it stops early.
run_and_requeue() {
    local step='' clock status woken=yes timed='' ended='' start=$((${SLURM_RESTART_COUNT:-0} + 1))
    # The shell outlives these signals, so that Talus has time to save. SLURM sends TERM to every task.
    trap 'woken=yes; stop_step' USR1
    trap 'woken=yes timed=yes; stop_step' USR2
    trap 'woken=yes ended=yes' TERM
    [[ " $*" != *" --walltime"* ]] || timed=yes
    load_modules
    unset SLURM_CLUSTERS # it chose where to submit, but a job has to ask its own cluster
    say "job $(job_id), start $start: talus $*"
    # srun does not wait for the controller.
    persist ask %T >/dev/null || true
    "${SRUN[@]}" "$TALUS" "$1" --resume "${@:2}" &
    step=$!
    watch_clock &
    clock=$!
    # Bash loses the status if a signal cuts short its `wait` just as the step ends.
    while kill -0 "$step" 2>/dev/null; do
        sleep 0.2 || true
    done
    while [ -n "$woken" ]; do
        woken='' status=0
        wait "$step" || status=$?
    done
    step=
    kill "$clock" 2>/dev/null || true
    after_step

    # That of a USR1 that came before Talus had started.
    local unstarted=$((128 + $(kill -l USR1)))
    ((status == 75 || status == unstarted)) || exit "$status"
    if ((status == unstarted)) || stalled; then
        [ -z "$timed" ] || give_up "$STALLED within the time limit" "with $REMEDY"
        # One signal may be the user's, but sbatch's --signal comes at the same point of every start.
        [ -n "$ended" ] || ((start < DOUBTFUL_START)) ||
            give_up "$STALLED before a signal stopped start $start" "with no --signal, or $REMEDY"
    fi
    persist requeue || say "SLURM did not answer; unless it requeues this job, submit it again"
    exit 75
}
