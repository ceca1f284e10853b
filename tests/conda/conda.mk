# The build with the newest libraries and compiler, in the environment that environment.yml describes.

CONDA_MPI ?= openmpi
CONDA_BUILD_FOLDER := $(BUILD)/conda-$(CONDA_MPI)

.PHONY: test-conda
test-conda: ## build with conda-forge's libraries, and run the C tests; needs micromamba
	@$(INSTALL_PACKAGES) test
	+@tests/conda/environment.sh $(CONDA_MPI) $(CONDA_BUILD_FOLDER)/env $(REMAKE) run-tests \
	    BUILD=$(CONDA_BUILD_FOLDER) MPICC=mpicc PYTHON_TESTS=$(call only,tests/e2e/test_launch.py)
