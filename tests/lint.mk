# The static checks. .ci/run calls each in turn.

sources = $(shell find src python include tests bench run jobscripts docs -type f -name '$(1)' 2>/dev/null | sort)
# clang-tidy is not run through the MPI wrapper, so it needs the wrapper's include path.
TIDY_FLAGS = $(ALL_CPPFLAGS) $(TEST_CPPFLAGS) $(call system_headers,$(shell $(MPICC) -show)) \
             $(GDAL_CPPFLAGS) -std=c11 -Wall -Wextra
# The analyser's search of each function is most of the time. TIDY_BUDGET= lets it search in full.
TIDY_BUDGET ?= -Xclang -analyzer-config -Xclang max-nodes=20000
TIDY_TARGETS := $(addprefix tidy/,$(call sources,*.c))
TIDY_ISA := $(or $(filter avx2,$(KERNEL_ISAS)),baseline)

.PHONY: lint lint-packages lint-format lint-tidy lint-shell lint-python lint-types format \
        $(TIDY_TARGETS)
lint: lint-format lint-tidy lint-shell lint-python lint-types ## run the static checks

format: ## lay out the C sources with clang-format
	@clang-format -i $(call sources,*.[ch])

lint-packages:
	@$(INSTALL_PACKAGES) lint

lint-format:
	@clang-format --dry-run --Werror $(call sources,*.[ch])

# `make tidy/FILE` checks one file.
lint-tidy: $(TIDY_TARGETS)
$(addprefix tidy/,$(KERNEL_SOURCES)): TIDY_FLAGS += -DTALUS_ISA=$(TIDY_ISA) $(KERNEL_FLAGS_$(TIDY_ISA))
$(TIDY_TARGETS): tidy/%:
	@clang-tidy --quiet $* -- $(TIDY_FLAGS) -fno-caret-diagnostics $(TIDY_BUDGET)

lint-shell:
	@shellcheck -x .ci/run $(call sources,*.sh) $(call sources,*.sbatch)

lint-python:
	@flake8 $(call sources,*.py)

lint-types:
	@mypy --strict --ignore-missing-imports --scripts-are-modules --cache-dir=$(BUILD)/mypy \
	    tests/runner.py $(filter-out tests/%,$(call sources,*.py))
