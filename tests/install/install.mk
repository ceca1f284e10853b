.PHONY: test-install
test-install: ## install from the tarball, the .deb and a clone, in scratch folders, and try each
	@$(INSTALL_PACKAGES) build test packaging
	@$(LOCAL_MPI) $(PYTHON) tests/runner.py tests/install/check_install.py
