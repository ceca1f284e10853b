# Installing and packaging. The scripts beside this file take these variables from the environment.

PREFIX ?= /usr/local
VERSION := $(shell sed -n 's/^.define TALUS_VERSION "\(.*\)"/\1/p' include/talus.h)
# The header only grows, so the soname stays whatever the version.
SONAME := libtalus.so.0.1
# NO_SHARED=1 leaves the library out, for a PETSc or HDF5 that cannot go into a shared one.
SHARED_LIBRARY := $(if $(NO_SHARED),,$(BUILD)/libtalus.so.$(VERSION))
DESCRIPTIONS := $(BUILD)/talus.1 $(BUILD)/talus.bash

install uninstall dist deb: export BUILD := $(BUILD)
install uninstall dist deb: export VERSION := $(VERSION)
install uninstall deb: export SONAME := $(SONAME)
install uninstall: export PREFIX := $(PREFIX)
install uninstall: export DEFAULT_PYTHON = $(PYTHON)
install deb: export SHARED_LIBRARY := $(SHARED_LIBRARY)
install deb: export WITH_PROFILE = $(GDAL)

all: $(if $(SANITIZE),,$(DESCRIPTIONS))

$(BUILD)/libtalus.so.$(VERSION): $(LIBRARY) src/install/exports.map
	$(call say,LD) $(MPICC) -shared $(SANITIZERS) $(LDFLAGS) -Wl,-soname,$(SONAME) \
	    -Wl,--version-script=src/install/exports.map,--no-undefined,--gc-sections \
	    -Wl,--whole-archive $(LIBRARY) -Wl,--no-whole-archive -o $@ $(LIBRARY_LIBS) $(LDLIBS)

$(BUILD)/describe: $(call objects,$(filter-out %/main.c,$(wildcard src/install/*.c src/cli/*.c))) \
                   $(BUILD)/examples.o $(LIBRARY)
	$(LINK)

$(BUILD)/talus.1: $(BUILD)/describe
	$(call say,GEN) $< manual >$@

$(BUILD)/talus.bash: $(BUILD)/describe
	$(call say,GEN) $< completion >$@

.PHONY: install uninstall dist deb
install: all $(DESCRIPTIONS) $(SHARED_LIBRARY) ## install under PREFIX (/usr/local), staged in DESTDIR
	@src/install/install.sh

uninstall: ## remove what install put under the same PREFIX
	@src/install/install.sh --remove

dist: ## pack the sources as build/talus-VERSION.tar.gz
	@src/install/dist.sh

deb: all $(DESCRIPTIONS) $(SHARED_LIBRARY) ## make a Debian package in build/
	@src/install/deb.sh
