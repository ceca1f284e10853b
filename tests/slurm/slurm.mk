# The job scripts on a real SLURM. `make test` leaves them out, since the cluster needs root.

.PHONY: test-slurm run-test-slurm
test-slurm: ## run the job scripts on a private one-node SLURM
	@$(INSTALL_PACKAGES) build test slurm
	+@$(REMAKE) run-test-slurm

run-test-slurm: all $(SCALING_PROGRAMS)
	@$(TEST_ENVIRONMENT) BUILD=$(BUILD) PYTHONDONTWRITEBYTECODE=1 tests/slurm/cluster.sh \
	    $(LOCAL_MPI) $(PYTHON) tests/runner.py tests/e2e/slurm_jobs.py
