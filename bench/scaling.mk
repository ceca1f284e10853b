# The scaling benchmarks, which docs/scaling.md describes. They install nothing, so that they run
# on a cluster.

SCALING_RANKS   = $(if $(filter-out file undefined,$(origin RANKS)),$(RANKS),1 2 4)
SCALING_OUT     ?= $(BUILD)/scaling
SCALING_SIZE    ?= 1
SCALING_SOLVERS ?= cyclic petsc map map-nh map-deep
LAUNCH          ?= mpirun
# A bare mpirun outside a job stays on this machine, where it may start more ranks than cores.
SCALING_LOCAL = $(if $(SLURM_JOB_ID)$(PBS_JOBID)$(LSB_JOBID)$(filter-out mpirun,$(LAUNCH)),,yes)

SCALING_PROGRAMS := $(addprefix $(BUILD)/bench/scaling/,timing traffic balance)
$(SCALING_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(call objects,bench/scaling/sheet.c) $(LIBRARY)
	$(LINK)
$(BUILD)/bench/scaling/traffic: $(call objects,bench/scaling/census.c)

.PHONY: scaling two-hosts
scaling: all $(SCALING_PROGRAMS) ## measure strong and weak scaling over RANKS, and model more
	@$(if $(SCALING_LOCAL),$(LOCAL_MPI)) env PYTHONPATH="bench$${PYTHONPATH:+:$$PYTHONPATH}" \
	    $(PYTHON) -B -m scaling --build $(BUILD) --out '$(SCALING_OUT)' --launch '$(LAUNCH)' \
	    --ranks $(SCALING_RANKS) --solvers $(SCALING_SOLVERS) --size $(SCALING_SIZE) \
	    $(if $(SCALING_LOCAL),--local)

two-hosts: all ## check over TCP, between two network namespaces, that no memory need be shared
	@bench/scaling/two-hosts.sh $(PROGRAM) $(PYTHON)

run-tests: $(SCALING_PROGRAMS)
