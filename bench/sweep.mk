# The benchmark of ensembles. Run it on an idle machine.

RANKS ?= 2

.PHONY: bench-sweep run-bench-sweep
bench-sweep: ## time 10,000 collapses beside their time loops
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-bench-sweep

run-bench-sweep: all
	@cd $(BUILD) && $(abspath $(LOCAL_MPI)) $(PYTHON) $(abspath bench/sweep.py) ./talus \
	    $(abspath bench/sweep.yaml) $(RANKS)
