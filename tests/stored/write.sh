#!/bin/sh
# Usage: write.sh TALUS FOLDER
# Fills FOLDER, which holds the inputs, with the files that the program TALUS stores. A result names
# its tables by their full paths, so the work is done in /mnt, mounted for this script alone.
set -eu

if [ -z "${TALUS_STORING:-}" ]; then
    exec env TALUS_STORING=1 unshare --mount --map-root-user "$0" "$(realpath "$1")" "$(realpath "$2")"
fi
talus=$1
mount --bind "$2" /mnt
cd /mnt

# Runs case $1 into $2, and sends signal $3 as the program puts checkpoint number $4 in place.
signalled() {
    strace -o /dev/null --trace-path="/mnt/$2.checkpoint.part" --inject="/^rename:signal=$3:when=$4" \
        "$talus" run "$1" -o "/mnt/$2" --checkpoint-steps 25 || true
}

for file in *.yaml; do
    [ "$file" = sweep.yaml ] || "$talus" run "$file" -o "${file%.yaml}.h5"
done
signalled slope.yaml interrupted.h5 USR1 2
signalled slope.yaml killed.h5 KILL 3
if [ -e map.yaml ]; then
    signalled map.yaml map-interrupted.h5 USR1 2
    signalled map.yaml map-killed.h5 KILL 3
fi
rm ./*killed.h5.checkpoint.part ./*killed.h5*.lock
"$talus" sweep sweep.yaml -o finished
"$talus" sweep sweep.yaml -o half --shard 0/2

# Most of these files is room that was set aside and never filled.
find . -type f \( -name '*.h5*' -o -name '*.journal' \) -exec gzip -9 --no-name {} +
