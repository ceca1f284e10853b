.PHONY: bench-report run-bench-report
bench-report: ## time the report of a million-cell result, which takes 3.3 GB of disk meanwhile
	@$(INSTALL_PACKAGES) build
	+@$(REMAKE) run-bench-report

run-bench-report: all
	@cd $(BUILD) && $(abspath $(LOCAL_MPI)) $(PYTHON) $(abspath bench/report_size.py) ./talus
