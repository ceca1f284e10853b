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

# Sends a signal as the program enters a call on a file for the given time.
signalled() {
    strace -o /dev/null --trace-path="/mnt/$1" --inject="$2:signal=$3:when=$4" "$talus" run \
        slope.yaml -o "/mnt/${1%%.*}.h5" --checkpoint-steps 25 || true
}

"$talus" run collapse.yaml -o collapse.h5
"$talus" run slope.yaml -o slope.h5
signalled interrupted.h5.checkpoint.part /^rename USR1 2
signalled killed.h5.checkpoint.part /^rename KILL 3
rm killed.h5.checkpoint.part killed.h5*.lock
"$talus" sweep sweep.yaml -o finished
"$talus" sweep sweep.yaml -o half --shard 0/2

# Most of these files is room that was set aside and never filled.
find . -type f \( -name '*.h5*' -o -name '*.journal' \) -exec gzip -9 --no-name {} +
