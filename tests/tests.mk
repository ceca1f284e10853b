# tests/*/test_*.c are cmocka programs, and tests/e2e is run by pytest. ONLY=WORD runs the files
# whose path contains WORD.

only = $(foreach file,$(1),$(if $(findstring $(or $(ONLY),/),$(file)),$(file)))
# These spend their time on fine meshes, in code that the other tests take through the sanitizers.
ACCURACY_TESTS := $(patsubst %,tests/solver/test_%.c,damped exact map_exact map_piles random terrain)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(call only,$(filter-out \
    $(if $(GDAL),,tests/gis/%) $(if $(SANITIZE),$(ACCURACY_TESTS)),$(wildcard tests/*/test_*.c))))
# Sanitizers have nothing to add to the tests of what is written in Python.
REPORT_TESTS := $(wildcard tests/e2e/test_report*.py tests/e2e/test_python*.py)
PYTHON_TESTS := $(call only,\
    $(filter-out $(if $(SANITIZE),$(REPORT_TESTS)),$(wildcard tests/*/test_*.py)))
TEST_SUPPORT := $(call objects,$(filter-out tests/support/test_%,$(wildcard tests/support/*.c)))

CMOCKA := $(call module,cmocka)
# cmocka 2 deprecates assertions whose successors cmocka 1 lacks.
TEST_CPPFLAGS := -Itests -Wno-deprecated-declarations \
    $(call system_headers,$(call module_flags,--cflags,$(CMOCKA)))
TEST_LIBS := $(or $(call module_flags,--libs,$(CMOCKA)),-lcmocka)
TEST_ENVIRONMENT = TALUS=$(abspath $(PROGRAM)) DATA=$(abspath $(DATA))

ifdef SANITIZE
LDLIBS += $(call objects,tests/sanitizers.c)
$(LIBRARY): | $(call objects,tests/sanitizers.c)
endif

$(BUILD)/obj/tests/%.o: tests/%.c $(BUILD)/flags
	$(COMPILE) $(TEST_CPPFLAGS)

$(UNIT_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o $(TEST_SUPPORT) $(LIBRARY)
	$(LINK) $(TEST_LIBS)

.PHONY: test run-tests
test: ## install what is missing, build, and run the tests
	@$(INSTALL_PACKAGES) build test
	+@$(REMAKE) run-tests

run-tests: $(UNIT_TESTS) $(if $(PYTHON_TESTS),all)
	@$(TEST_ENVIRONMENT) $(LOCAL_MPI) $(PYTHON) tests/runner.py $(UNIT_TESTS) $(PYTHON_TESTS)
