#!/bin/bash
# Submits a job with the site's settings, and prints the number of each job that it queues.
TALUS_JOBSCRIPTS=$(dirname "$(realpath "$0")")
[ -z "${TALUS_SITE:-}" ] || TALUS_SITE=$(realpath -e "$TALUS_SITE") || exit 2
export TALUS_JOBSCRIPTS
# shellcheck source=jobscripts/common.sh
. "$TALUS_JOBSCRIPTS/common.sh"

# These would override what the job scripts ask for. Those that choose resources are left to act.
unset SBATCH_{ARRAY_INX,NO_REQUEUE,SIGNAL,WAIT,JOB_NAME,OPEN_MODE,OUTPUT,ERROR,GET_USER_ENV}
# A job submitted from within another would take these for its own.
unset "${!SLURM_ARRAY_@}" SLURM_RESTART_COUNT

usage() {
    cat <<END
Usage: $0 run [SBATCH-OPTION...] -- CASE [TALUS-OPTION...]
       $0 sweep [--shards=N] [--at-once=N] [SBATCH-OPTION...] -- SWEEP DIR [TALUS-OPTION...]
       $0 scaling [SBATCH-OPTION...] -- DIR [NAME=VALUE...]

A sweep has 10 shards unless told otherwise, of which 10 run at once. Options for sbatch are each
shard's. The site's settings are in ${TALUS_SITE:-$TALUS_JOBSCRIPTS/site.sh}.

Example: $0 run --ntasks=64 --time=2:00:00 -- case.yaml -o out.h5
END
}

refuse() {
    echo "submit.sh: error: $1; see --help" >&2
    exit 2
}

# Usage: queue NAME ARGUMENT...
# Submits NAME.sbatch with `options`, and sets `job`.
queue() {
    job=$(sbatch --parsable --export=ALL ${ACCOUNT:+"--account=$ACCOUNT"} \
        ${PARTITION:+"--partition=$PARTITION"} "${SBATCH_OPTIONS[@]}" "${options[@]}" \
        "$TALUS_JOBSCRIPTS/$1.sbatch" "${@:2}")
    job=${job%;*}
    echo "$1 $job"
}

kind=${1:-}
case $kind in
run | sweep | scaling) shift ;;
-h | --help) usage && exit ;;
*) refuse "name a job: run, sweep or scaling" ;;
esac

options=() shards=10 at_once=10
while (($# > 0)) && [ "$1" != -- ]; do
    case $kind:$1 in
    *:-h | *:--help) usage && exit ;;
    sweep:--shards=*) shards=${1#*=} ;;
    sweep:--at-once=*) at_once=${1#*=} ;;
    *) options+=("$1") ;;
    esac
    shift
done
(($# > 1)) || refuse "the job's own arguments must follow --"
shift
[ "$kind" = scaling ] || [ -r "$1" ] || refuse "cannot read $1, which must be the $kind's YAML file"

if [ "$kind" != sweep ]; then
    queue "$kind" "$@"
    exit
fi
[[ ${2:--} != -* ]] || refuse "a folder for the results must follow the sweep file"
[[ $shards:$at_once =~ ^[1-9][0-9]*:[1-9][0-9]*$ ]] ||
    refuse "--shards and --at-once need whole numbers from 1 up"
options+=("--array=0-$((shards - 1))%$at_once")
queue sweep "$shards" "$@"
# After a shard that failed too, so that it is named rather than waited for.
options=("--dependency=afterany:$job")
queue collect "$2"
