# Benchmarks. Run them on an idle machine: they print ratios, and never pass or fail.

ROUNDS ?= 9
BENCH := $(BUILD)/bench/bench
LAPACK_LIBS ?= $(or $(call module_flags,--libs,$(call module,lapack)),-llapack)

$(BENCH): $(call objects,bench/bench.c bench/jobs.c bench/limits.c) $(LIBRARY)
	$(LINK) $(LAPACK_LIBS)

$(call objects,bench/limits.c): bench/limits.c $(BUILD)/flags
	$(COMPILE) $(KERNEL_FLAGS)

.PHONY: bench run-bench bench-steps bench-avalanche bench-balance
bench: ## time steps beside LAPACK, and measure memory, an avalanche and its balance
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-bench

# One after another, whatever -j says.
run-bench: all $(BENCH) $(BUILD)/bench/scaling/balance
	+@for part in steps avalanche balance; do $(MAKE) bench-$$part || exit; done

bench-steps: all $(BENCH) ## only the steps and memory; ONLY=WORD picks rows by name
	@cd $(BUILD) && $(abspath $(LOCAL_MPI)) mpirun -n 2 --bind-to core bench/bench $(ROUNDS) '$(ONLY)'
	@$(if $(ONLY),,$(LOCAL_MPI) $(PYTHON) -B bench/runs.py memory $(BUILD) $(DATA))

bench-avalanche: all ## only the avalanche: on two ranks, on a larger raster, and its result's size
	@$(LOCAL_MPI) $(PYTHON) -B bench/runs.py avalanche $(BUILD) $(DATA)

bench-balance: all $(BUILD)/bench/scaling/balance ## only its work on 16 and 64 ranks, counted
	@$(LOCAL_MPI) $(PYTHON) -B bench/runs.py balance $(BUILD) $(DATA)

# The tests build it, so that it cannot rot.
run-tests: $(BENCH)
