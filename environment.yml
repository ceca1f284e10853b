# All that Talus needs, from conda-forge, for a machine on which you are not root:
#
#   micromamba create -f environment.yml && micromamba activate talus && make demo
#
# conda and mamba take the same file: `conda env create -f environment.yml`.
name: talus
channels:
  - conda-forge
  - nodefaults
dependencies:
  - openmpi # or mpich; PETSc and HDF5 follow this choice
  - petsc=*=real_*
  - hdf5=*=mpi_*
  - gcc
  - make
  - pkg-config
  - gsl
  - jansson
  - muparser
  - yaml
  - zlib
  # talus profile
  - libgdal-core
  # talus report, and import talus
  - python
  - h5py
  - matplotlib-base
  - netcdf4
  - numpy
  - pyyaml
  - xarray
  # the C tests
  - cmocka
