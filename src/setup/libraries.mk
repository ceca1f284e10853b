# Finds the libraries: by PETSC_DIR, PETSC_ARCH and HDF5_DIR where they are set, else by pkg-config.

PKG_CONFIG ?= pkg-config
comma := ,

# Where MPI is a conda environment's, so are the other libraries: the system's would not link with it.
MPICC_PATH := $(shell command -v $(firstword $(MPICC)))
IN_CONDA := $(and $(CONDA_PREFIX),$(filter $(CONDA_PREFIX)/%,$(MPICC_PATH)))
FIND := $(if $(IN_CONDA),PKG_CONFIG_LIBDIR=$(CONDA_PREFIX)/lib/pkgconfig:$(CONDA_PREFIX)/share/pkgconfig) \
    $(PKG_CONFIG)

# The first of several names that pkg-config knows.
module = $(firstword $(foreach m,$(1),$(shell $(FIND) --exists $(m) 2>/dev/null && echo $(m))))
module_flags = $(if $(strip $(2)),$(shell $(FIND) $(1) $(2)))
# What belongs to a library's include path, with its warnings silenced.
system_headers = $(patsubst -I%,-isystem %,$(filter-out -I/usr/include,$(filter -I%,$(1))))
# A library in a folder of its own is found at run time too, without its module loaded.
with_rpath = $(1) $(patsubst -L%,-Wl$(comma)-rpath$(comma)%,$(filter -L%,$(1)))

ifdef PETSC_DIR
PETSC_MODULE := $(call module,$(wildcard $(foreach name,petsc PETSc,\
    $(PETSC_DIR)/$(PETSC_ARCH)/lib/pkgconfig/$(name).pc)))
PETSC_LIBS := $(call with_rpath,$(call module_flags,--libs,$(PETSC_MODULE)))
PETSC_HINT := no lib/pkgconfig/petsc.pc in PETSC_DIR/PETSC_ARCH = $(PETSC_DIR)/$(PETSC_ARCH)
else
PETSC_MODULE := $(call module,petsc PETSc)
PETSC_LIBS := $(call module_flags,--libs,$(PETSC_MODULE))
PETSC_HINT := package libpetsc-real-dev, or set PETSC_DIR and PETSC_ARCH
endif

ifdef HDF5_DIR
HDF5_FOUND := $(wildcard $(HDF5_DIR)/include/hdf5.h)
HDF5_CFLAGS := -I$(HDF5_DIR)/include
HDF5_LIBS := $(call with_rpath,$(addprefix -L,$(wildcard $(HDF5_DIR)/lib $(HDF5_DIR)/lib64)) -lhdf5)
HDF5_HINT := no include/hdf5.h in HDF5_DIR = $(HDF5_DIR)
else
HDF5_FOUND := $(call module,hdf5-openmpi hdf5-mpi hdf5)
HDF5_CFLAGS := $(call module_flags,--cflags,$(HDF5_FOUND))
HDF5_LIBS := $(call module_flags,--libs,$(HDF5_FOUND))
HDF5_HINT := package libhdf5-openmpi-dev, or set HDF5_DIR
endif

MODULES := $(foreach name,yaml-0.1 muparser jansson gsl zlib,$(call module,$(name)))
LIBRARY_CPPFLAGS := $(call system_headers,$(HDF5_CFLAGS) \
    $(call module_flags,--cflags,$(PETSC_MODULE) $(MODULES)))
# Which of the macros $(2) the header $(1) defines.
defines = $(filter $(2),$(shell $(MPICC) $(LIBRARY_CPPFLAGS) $(CPPFLAGS) -include $(1) \
    -E -dM -x c /dev/null 2>/dev/null))
HDF5_KIND := $(call defines,H5pubconf.h,H5_VERSION H5_HAVE_PARALLEL)
PETSC_KIND := $(call defines,petscconf.h,PETSC_USE_COMPLEX PETSC_USE_REAL_% PETSC_HAVE_MPIUNI)
PETSC_UNFIT := $(filter-out PETSC_USE_REAL_DOUBLE,$(PETSC_KIND))
# All but PETSc and HDF5. GNU libiconv's header hides the C library's, and has no pkg-config file.
BASE_LIBS := $(call module_flags,--libs,$(MODULES)) \
    $(if $(call defines,iconv.h,_LIBICONV_VERSION),-liconv) -lm
LIBRARY_LIBS := $(PETSC_LIBS) $(filter -L%,$(HDF5_LIBS)) -lhdf5_hl $(filter-out -L%,$(HDF5_LIBS)) \
    $(BASE_LIBS)

need = $(if $(strip $(1)),,"$(strip $(2))")
MISSING := \
    $(call need,$(MPICC_PATH),$(MPICC): package libopenmpi-dev$(comma) or set MPICC) \
    $(call need,$(shell command -v $(PKG_CONFIG)),$(PKG_CONFIG): package pkg-config) \
    $(call need,$(PETSC_MODULE),PETSc: $(PETSC_HINT)) \
    $(if $(PETSC_UNFIT),"PETSc with MPI and real scalars in double precision: the one found has\
        $(PETSC_UNFIT); set PETSC_DIR and PETSC_ARCH to another") \
    $(call need,$(HDF5_FOUND),parallel HDF5: $(HDF5_HINT)) \
    $(if $(filter H5_HAVE_PARALLEL,$(HDF5_KIND)),,$(if $(HDF5_KIND),\
        "parallel HDF5: the one found is serial; set HDF5_DIR to one built with MPI")) \
    $(call need,$(filter yaml-0.1,$(MODULES)),libyaml: package libyaml-dev) \
    $(call need,$(filter muparser,$(MODULES)),muParser: package libmuparser-dev) \
    $(call need,$(filter jansson,$(MODULES)),Jansson: package libjansson-dev) \
    $(call need,$(filter gsl,$(MODULES)),GSL: package libgsl-dev) \
    $(call need,$(filter zlib,$(MODULES)),zlib: package zlib1g-dev)

ifneq ($(IN_CONDA),)
REMEDY := "$(MPICC) is that of the conda environment $(CONDA_PREFIX), so they must be there too." \
    "Add what environment.yml lists, or deactivate it."
else
REMEDY := "On Debian or Ubuntu, 'make demo' installs them." \
    "Elsewhere, load their modules, add them to PKG_CONFIG_PATH, or use environment.yml."
endif

.PHONY: libraries
libraries:
ifneq ($(strip $(MISSING)),)
	@{ echo "Talus cannot be built without:"; printf '  %s\n' $(MISSING); \
	   printf '%s\n' $(REMEDY); } >&2; exit 1
endif

# Libraries are looked for when make starts, so a target that installs some goes on in a new make.
INSTALL_PACKAGES = $(if $(NO_INSTALL)$(IN_CONDA),true,src/setup/install-packages.sh)
REMAKE = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell getconf _NPROCESSORS_ONLN))
# Starts a command with the Open MPI settings for a short run on this machine.
LOCAL_MPI := src/setup/local-mpi.sh
