.PHONY: test-install run-test-install
test-install: ## install from the tarball, the .deb and a clone, in scratch folders, and try each
	@$(INSTALL_PACKAGES) build test packaging
	+@$(REMAKE) run-test-install

run-test-install: all
	@BUILT=$(BUILD) $(LOCAL_MPI) $(PYTHON) tests/runner.py tests/install/check_install.py
