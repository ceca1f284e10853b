#!/bin/sh
# Prints the first Python interpreter that has the packages that the tests import, or else those that
# Talus does.
for more in "pytest netCDF4 selenium" ""; do
    for python in python3 /usr/bin/python3; do
        if "$python" -c 'import importlib.util as u, sys
raise SystemExit(not all(map(u.find_spec, sys.argv[1].split())))' \
            "h5py matplotlib xarray yaml $more" 2>/dev/null; then
            echo "$python"
            exit
        fi
    done
done
echo python3
