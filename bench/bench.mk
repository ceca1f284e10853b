# Benchmarks. Run them on an idle machine: they print ratios, and never pass or fail.

ROUNDS ?= 9
BENCH := $(BUILD)/bench/bench
LAPACK_LIBS ?= $(or $(call module_flags,--libs,$(call module,lapack)),-llapack)

$(BENCH): $(call objects,bench/bench.c bench/jobs.c bench/limits.c) $(LIBRARY)
	$(LINK) $(LAPACK_LIBS)

$(call objects,bench/limits.c): bench/limits.c $(BUILD)/flags
	$(COMPILE) $(KERNEL_FLAGS)

.PHONY: bench run-bench
bench: ## time the solver beside LAPACK, and measure its memory
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-bench

run-bench: all $(BENCH)
	@cd $(BUILD) && $(abspath $(LOCAL_MPI)) mpirun -n 2 --bind-to core bench/bench $(ROUNDS)
	@cd $(BUILD) && $(abspath $(LOCAL_MPI)) $(PYTHON) $(abspath bench/memory.py) ./talus

# The tests build it, so that it cannot rot.
run-tests: $(BENCH)
