# Builds Talus. `make help` lists the targets. Each folder adds its own in a .mk file.

BUILD  ?= build
DATA   ?= ../shared/data
MPICC  ?= mpicc
CFLAGS ?= -O2 -g
# The first python3 on PATH is often not the one that has the system's packages.
PYTHON ?= $(shell src/setup/find-python.sh)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
MAKEFLAGS += --no-print-directory

# Results are the same bits on any number of ranks only if every expression rounds as written, so
# the floating-point flags come after the user's.
ALL_CPPFLAGS = -D_POSIX_C_SOURCE=200809L -Iinclude -Isrc $(LIBRARY_CPPFLAGS) $(CPPFLAGS)
ALL_CFLAGS   = -std=c11 -fPIC -Wall -Wextra $(if $(WERROR),-Werror) $(SANITIZERS) $(CFLAGS) \
               -fno-fast-math -ffp-contract=off
SANITIZERS   = $(if $(SANITIZE),$(SANITIZER_FLAGS))
SANITIZER_FLAGS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# Recipes for the fragments. V=1 shows the commands in full.
say     = $(if $(V),,@printf '  %-4s%s\n' $(1) $@;) mkdir -p $(@D);
COMPILE = $(call say,CC) $(MPICC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c $< -o $@
LINK    = $(call say,LD) $(MPICC) $(SANITIZERS) $(LDFLAGS) $(filter %.o,$^) $(filter %.a,$^) \
          -o $@ $(LIBRARY_LIBS) $(LDLIBS)
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

PROGRAM := $(BUILD)/talus
LIBRARY := $(BUILD)/libtalus.a
LIBRARY_OBJECTS := $(call objects,$(filter-out src/cli/% src/install/% src/kernels/% src/gis/%,\
    $(wildcard src/*/*.c src/*/*/*.c)))

include src/setup/libraries.mk $(sort $(filter-out src/setup/%,$(wildcard src/*/*.mk))) \
        $(sort $(wildcard tests/*.mk tests/*/*.mk bench/*.mk run/*.mk jobscripts/*.mk))

.PHONY: all clean help FORCE
all: $(LIBRARY) ## build the program and the library; installs nothing

$(LIBRARY): $(LIBRARY_OBJECTS)
	$(call say,AR) rm -f $@ && $(AR) qcs $@ $^

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	$(COMPILE)

# Every object depends on this record of the flags, so that changing one rebuilds them.
FLAGS_RECORD := $(subst ','\'',$(MPICC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) $(LDFLAGS) $(LIBRARY_LIBS))
$(BUILD)/flags: FORCE | libraries
	@mkdir -p $(@D); echo '$(FLAGS_RECORD)' | cmp -s - $@ || echo '$(FLAGS_RECORD)' >$@

clean: ## remove the build folder
	rm -rf $(BUILD)

help: ## list the targets
	@grep -h '^[a-z-]*:.*## ' $(filter-out %.d,$(MAKEFILE_LIST)) | sort | \
	    awk -F ':.*## ' '{printf "  make %-12s %s\n", $$1, $$2}'

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
