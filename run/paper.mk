# The paper's experiments, and the measured flows.

RUN_MODULE = PYTHONPATH=run:python $(LOCAL_MPI) $(PYTHON) -B -m

.PHONY: paper run-paper validate run-validate
paper: ## run every experiment of the paper, and print its claims beside our results
	@$(INSTALL_PACKAGES) build
	+@$(REMAKE) run-paper

run-paper: all
	@$(RUN_MODULE) paper $(PROGRAM) $(BUILD)/paper

validate: ## run measured flows from DATA=FOLDER, and print their values beside ours
	@$(INSTALL_PACKAGES) build
	+@$(REMAKE) run-validate

run-validate: all
	@$(RUN_MODULE) validation $(PROGRAM) $(BUILD)/validation '$(DATA)'
