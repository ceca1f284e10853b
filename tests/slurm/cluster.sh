#!/bin/bash
# Usage: cluster.sh COMMAND...
# Runs a command beside a private one-node SLURM, as root. The cluster has namespaces of its own:
# its only network is a loopback that nothing outside can reach, and its processes end with it.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

if [ "${1:-}" != --inside ]; then
    ((EUID == 0)) || exec sudo --preserve-env "$0" "$@"
    isolate=(unshare --net --uts --ipc --pid --fork --kill-child --mount-proc)
    if ! "${isolate[@]}" true; then
        echo "No private SLURM can run here, since this machine allows no namespaces." >&2
        echo "0 passed, 0 failed, 1 skipped"
        exit
    fi
    folder=$(mktemp -d)
    trap 'rm -rf "$folder"' EXIT
    "${isolate[@]}" "$0" --inside "$folder" "$@"
    exit
fi
folder=$2
shift 2

trap 'exit 1' INT TERM # the first process of a namespace would ignore them
hostname localhost
ip link set lo up
# SLURM's name lookups want an address other than 127.0.0.1 to be set up.
ip address add 127.0.0.2/8 dev lo

unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}"
export SLURM_CONF=$folder/slurm.conf
mkdir "$folder/state" "$folder/spool"
cat >"$SLURM_CONF" <<END
ClusterName=talus
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmdLogFile=$folder/slurmd.log
TmpFS=$folder
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=other Nodes=localhost Default=YES State=DOWN
PartitionName=grains Nodes=localhost
END

# Polls until a command succeeds.
await() {
    local deadline=$((SECONDS + 60))
    until "$@" 2>/dev/null; do
        ((SECONDS < deadline)) || { tail "$folder"/*.log >&2 && exit 1; }
        sleep 0.1
    done
}
node_is_idle() {
    [ "$(sinfo --noheader --partition=grains --format=%T)" = idle ]
}

mungekey --create --keyfile="$folder/munge.key"
munged --foreground --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
    --pid-file="$folder/munged.pid" --seed-file="$folder/munge.seed" &>"$folder/munged.log" &
await test -S "$folder/munge.socket"
slurmctld -D &>"$folder/slurmctld.log" &
await scontrol ping >/dev/null
slurmd -D &>>"$folder/slurmd.log" &
await node_is_idle

"$@" || { tail -n 20 "$folder"/slurm*.log >&2 && exit 1; }
