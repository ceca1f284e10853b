.PHONY: demo run-demo
demo: ## install what is missing, build, run a collapse and an avalanche on two ranks, and report them
	@$(INSTALL_PACKAGES) build
	+@$(REMAKE) run-demo

run-demo: all
	$(LOCAL_MPI) mpirun -n 2 $(PROGRAM) run run/collapse.yaml -o $(BUILD)/collapse.h5 --force
	$(LOCAL_MPI) mpirun -n 2 $(PROGRAM) run run/collapse.yaml --set model.damping=true \
	    -o $(BUILD)/collapse-damped.h5 --force
	$(PROGRAM) report $(BUILD)/collapse.h5 $(BUILD)/collapse-damped.h5 --label "the paper's model" \
	    --label damped -o $(abspath $(BUILD))/collapse.html --force
	$(LOCAL_MPI) mpirun -n 2 $(PROGRAM) run run/avalanche.yaml -o $(BUILD)/avalanche.h5 --force
	$(PROGRAM) report $(BUILD)/avalanche.h5 -o $(abspath $(BUILD))/avalanche.html --force
