#!/bin/bash
# Usage: two-hosts.sh PROGRAM PYTHON
# Runs a profile, a map and a sweep on two hosts that share no memory, and on one rank to compare.
#
# The hosts are network namespaces, joined by a veth pair and to nothing else. The script is itself
# the first of them, so both vanish when it ends. It is also mpirun's stand-in for ssh.
set -eu -o pipefail
self=$(realpath "$0")
root=${self%/bench/*}
first=192.0.2.1 second=192.0.2.2 subnet=192.0.2.0/24 # reserved for examples

skip() {
    echo "skipped: $1"
    exit 0
}

# Keeps the ranks of one host from the shared memory of the other.
become() {
    hostname "$1"
    mount -t tmpfs tmpfs /dev/shm
}

connect() {
    become first && mount -t tmpfs tmpfs /run && ip netns add second &&
        ip link add wire type veth peer name wire netns second &&
        ip -batch - <<<"$(bring_up $first)" && ip -n second -batch - <<<"$(bring_up $second)"
}

bring_up() {
    printf '%s\n' "address add $1/24 dev wire" "link set wire up" "link set lo up"
}

packets_received() {
    awk '$1 == "wire:" {print $3}' /proc/net/dev
}

on_both() {
    timeout 60 mpirun -n 4 --host $first:2,$second:2 --bind-to none \
        --mca plm_rsh_agent "$self --login" --mca pml ob1 --mca btl self,tcp \
        --mca btl_tcp_if_include $subnet --mca oob_tcp_if_include $subnet \
        --mca mpi_yield_when_idle 1 "$@" </dev/null
}

alone() {
    "$root/src/setup/local-mpi.sh" "$@"
}

compare() {
    local program=$1 python=$2 where file
    folder=$(mktemp -d "${program%/*}/two-hosts.XXXXXX")
    trap 'rm -rf "$folder"' EXIT
    cd "$folder"
    cp "$root/run/collapse-smooth.yaml" case.yaml
    echo '{case: case.yaml, method: lhs, members: 40, vary: {terrain.slope: {uniform: [0, 22]}}}' \
        >sweep.yaml
    for where in alone on_both; do
        "$where" "$program" run case.yaml --set numerics.order=2 -o "$where.h5" --quiet >/dev/null
        "$where" "$program" run "$root/run/avalanche.yaml" --set model.pressure=nonhydrostatic \
            --set domain.dx=10 --set time.end=30 -o "$where-map.h5" --quiet >/dev/null
        "$where" "$program" sweep sweep.yaml -o "$where" --quiet >/dev/null
    done
    for file in .h5 -map.h5 /sweep.h5; do
        "$python" "$root/bench/scaling/same_bits.py" "alone$file" "on_both$file"
    done
    echo "four ranks on two hosts agree with one; $(packets_received) packets came over the wire"
}

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
case $1 in
--login) exec ip netns exec second unshare --uts --ipc --mount "$self" --second "${@:3}" ;;
--second)
    become second
    exec sh -c "${*:2}"
    ;;
--first)
    connect || skip "cannot join two network namespaces by a veth pair here"
    compare "$2" "$3"
    ;;
*)
    PATH=$PATH:/usr/sbin:/sbin
    command -v ip >/dev/null || skip "ip is missing; install iproute2"
    isolate=(unshare --net --uts --ipc --mount)
    ((EUID == 0)) || isolate+=(--map-root-user)
    reason=$("${isolate[@]}" true 2>&1) || skip "cannot make namespaces here ($reason); try as root"
    exec "${isolate[@]}" "$self" --first "$(realpath "$1")" "$2"
    ;;
esac
