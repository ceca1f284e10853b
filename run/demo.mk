.PHONY: demo run-demo
demo: ## install what is missing, build, and run a laboratory collapse on two ranks
	@$(INSTALL_PACKAGES) build
	+@$(REMAKE) run-demo

run-demo: all
	$(LOCAL_MPI) mpirun -n 2 $(PROGRAM) run run/collapse.yaml -o $(BUILD)/collapse.h5 --force
