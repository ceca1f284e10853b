#!/bin/bash
# Packs the files that git tracks, or outside a clone all that .gitignore would let it.
# install.mk sets the variables.
set -euo pipefail

sources() {
    [ -e .git ] && git ls-files -z 2>/dev/null && return
    find . \( -path ./build -o -path "./$BUILD" -o -name .git -o -name '*cache*' -type d \
        -o -name '*.egg-info' \) -prune -o -type f ! -name '*.h5' -printf '%P\0' | LC_ALL=C sort -z
}

archive=$BUILD/talus-$VERSION.tar.gz
mkdir -p "$BUILD"
sources | tar --null --files-from=- --transform="s,^,talus-$VERSION/,S" --owner=0 --group=0 \
    --numeric-owner --mode=go=rX --create | gzip -n >"$archive.part"
mv "$archive.part" "$archive"
echo "$archive"
