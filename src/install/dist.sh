#!/bin/bash
# Packs the files that git tracks, or outside a clone the source folders. install.mk sets the
# variables.
set -euo pipefail

sources() {
    [ -e .git ] && git ls-files -z 2>/dev/null && return
    find .ci .clang-* .flake8 .gitignore Makefile ./*.md bench docs include jobscripts run src tests \
        -type f ! -name '*.pyc' ! -name '*.h5' -print0 | sed -z 's,^\./,,' | LC_ALL=C sort -z
}

archive=$BUILD/talus-$VERSION.tar.gz
mkdir -p "$BUILD"
sources | tar --null --files-from=- --transform="s,^,talus-$VERSION/,S" --owner=0 --group=0 \
    --numeric-owner --mode=go=rX --create | gzip -n >"$archive.part"
mv "$archive.part" "$archive"
echo "$archive"
