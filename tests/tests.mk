# tests/*/test_*.c are cmocka programs, and tests/e2e is run by pytest. ONLY=WORD runs the files
# whose path contains WORD.

only = $(foreach file,$(1),$(if $(findstring $(or $(ONLY),/),$(file)),$(file)))
C_TESTS := $(filter-out $(if $(GDAL),,tests/gis/%),$(wildcard tests/*/test_*.c))
# `make test` leaves these, and the Python tests marked `long`, to `make test-long`.
LONG_TESTS := $(patsubst %,tests/solver/test_%.c,random terrain)
# These spend their time on fine meshes, in code that the other tests take through the sanitizers.
ACCURACY_TESTS := $(patsubst %,tests/solver/test_%.c,damped exact map_exact map_piles plain)
programs = $(patsubst %.c,$(BUILD)/%,$(call only,$(1)))
UNIT_TESTS := $(call programs,\
    $(filter-out $(LONG_TESTS) $(if $(SANITIZE),$(ACCURACY_TESTS)),$(C_TESTS)))
# Sanitizers have nothing to add to the tests of what is written in Python or make.
SCRIPT_TESTS := $(wildcard $(patsubst %,tests/e2e/test_%*.py,report python setup))
PYTHON_TESTS := $(call only,\
    $(filter-out $(if $(SANITIZE),$(SCRIPT_TESTS)),$(wildcard tests/*/test_*.py)))
LONG_PYTHON_TESTS := $(call only,$(shell grep -l '^@pytest.mark.long' tests/*/test_*.py))
TEST_SUPPORT := $(call objects,$(filter-out tests/support/test_%,$(wildcard tests/support/*.c)))

CMOCKA := $(call module,cmocka)
# cmocka 2 deprecates assertions whose successors cmocka 1 lacks.
TEST_CPPFLAGS := -Itests -Wno-deprecated-declarations \
    $(call system_headers,$(call module_flags,--cflags,$(CMOCKA)))
TEST_LIBS := $(or $(call module_flags,--libs,$(CMOCKA)),-lcmocka)
TEST_ENVIRONMENT = TALUS=$(abspath $(PROGRAM)) DATA=$(abspath $(DATA))

ifdef SANITIZE
# Further random draws repeat the same code, and the plain build makes them.
TEST_ENVIRONMENT += TALUS_TEST_SEEDS=$${TALUS_TEST_SEEDS:-21} KILL_POINTS=$${KILL_POINTS:-3}
LDLIBS += $(call objects,tests/sanitizers.c)
$(LIBRARY): | $(call objects,tests/sanitizers.c)
endif

$(BUILD)/obj/tests/%.o: tests/%.c $(BUILD)/flags
	$(COMPILE) $(TEST_CPPFLAGS)

$(call programs,$(C_TESTS)): $(BUILD)/%: $(BUILD)/obj/%.o $(TEST_SUPPORT) $(LIBRARY)
	$(LINK) $(TEST_LIBS)

# Runs the programs and files $(2), and in those files the tests that the markers $(1) select.
run_tests = $(TEST_ENVIRONMENT) PYTEST_ADDOPTS="-m '$(1)' $${PYTEST_ADDOPTS:-}" \
    $(LOCAL_MPI) $(PYTHON) tests/runner.py $(2)

.PHONY: test test-long run-tests run-long-tests
test: ## install what is missing, build, and run the tests
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-tests

test-long: ## likewise, the few slow tests that `make test` leaves out
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-long-tests

run-tests: $(UNIT_TESTS) $(if $(PYTHON_TESTS),all)
	@$(call run_tests,not long,$(UNIT_TESTS) $(PYTHON_TESTS))

run-long-tests: $(call programs,$(LONG_TESTS)) $(if $(LONG_PYTHON_TESTS),all)
	@$(call run_tests,long,$(filter-out all,$^) $(LONG_PYTHON_TESTS))
