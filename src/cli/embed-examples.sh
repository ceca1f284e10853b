#!/bin/sh
# Usage: embed-examples.sh CASE.yaml...
# Prints the C source of the table that example.h declares.
set -eu

echo '#include "cli/example.h"'
echo 'const Example examples[] = {'
for file; do
    echo "{\"$(basename "$file" .yaml)\", \"\""
    od -A n -v -t o1 "$file" | sed 's/ /\\/g; s/.*/"&"/'
    echo '},'
done
echo '{0}};'
