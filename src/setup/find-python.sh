#!/bin/sh
# Prints the first Python interpreter that has the packages that the tests import.
for python in python3 /usr/bin/python3; do
    if "$python" -c 'import importlib.util as u
names = "pytest h5py matplotlib netCDF4 selenium xarray yaml".split()
raise SystemExit(not all(map(u.find_spec, names)))' 2>/dev/null; then
        echo "$python"
        exit
    fi
done
echo python3
