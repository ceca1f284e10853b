#!/bin/bash
# Usage: environment.sh openmpi|mpich FOLDER COMMAND...
# Runs a command in the environment of environment.yml with that MPI, which is kept in the folder.
set -euo pipefail

if ! command -v micromamba >/dev/null; then
    echo "There is no micromamba to make the environment with." >&2
    echo "0 passed, 0 failed, 1 skipped"
    exit
fi
prefix=$(realpath --canonicalize-missing "$2")
mkdir -p "$(dirname "$prefix")"
sed "s/- openmpi\b/- $1/" environment.yml >"$prefix.yml"
if ! cmp -s "$prefix.yml" "$prefix/environment.yml"; then
    micromamba create --yes --quiet --prefix "$prefix" --file "$prefix.yml"
    cp "$prefix.yml" "$prefix/environment.yml"
fi
exec micromamba run --prefix "$prefix" "${@:3}"
