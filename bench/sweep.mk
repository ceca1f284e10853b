# The benchmark of ensembles. Run it on an idle machine.

RANKS ?= 2
SHARE ?= 1

.PHONY: bench-sweep run-bench-sweep
bench-sweep: ## time sweeps of profiles and maps, and measure their memory; SHARE=0.1 runs a tenth
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-bench-sweep

run-bench-sweep: all
	@cd $(BUILD) && $(abspath $(LOCAL_MPI)) $(PYTHON) $(abspath bench/sweep.py) $(abspath $(PROGRAM)) \
	    $(abspath $(DATA)) $(RANKS) $(SHARE)
