# libFuzzer on the readers, under ASan and UBSan. Each tests/fuzz/fuzz_NAME.c starts from
# seeds/NAME. An input that fails is kept in $(FUZZ); give it to the program there to see it again.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 300
FUZZ := $(BUILD)/fuzz
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_PROGRAMS := $(addprefix $(FUZZ)/fuzz_,$(FUZZ_NAMES))
FUZZ_OBJECTS := $(patsubst %.c,$(FUZZ)/%.o,$(filter-out %/companion.c,$(wildcard src/base/*.c)) \
    $(wildcard src/text/*.c src/case/*.c src/case/*/*.c) tests/sanitizers.c tests/fuzz/no_companion.c \
    $(addprefix src/sweep/,design.c input.c plan.c samples.c))
# What the MPI wrapper adds to its own compiler.
FUZZ_MPI = $(filter -%,$(shell $(MPICC) -show))
FUZZ_RUNS_case := 6000
FUZZ_RUNS_sweep := 4000
FUZZ_RUNS_table := 20000

$(FUZZ)/%.o: %.c $(BUILD)/flags
	$(call say,CC) $(FUZZ_CC) $(ALL_CPPFLAGS) $(filter -I%,$(FUZZ_MPI)) -std=c11 -O1 -g \
	    $(SANITIZER_FLAGS) -fsanitize=fuzzer-no-link -ffp-contract=off -MMD -MP -c $< -o $@

$(FUZZ_PROGRAMS): $(FUZZ)/%: $(FUZZ)/tests/fuzz/%.o $(FUZZ_OBJECTS)
	$(call say,LD) $(FUZZ_CC) $(SANITIZER_FLAGS) -fsanitize=fuzzer $^ -o $@ \
	    $(BASE_LIBS) $(FUZZ_MPI)

# Runs target $(1) with the corpus folder $(2) and the options $(3). Prints its log if it fails.
fuzz_one = mkdir -p $(2) && $(LOCAL_MPI) $(FUZZ)/fuzz_$(1) -artifact_prefix=$(FUZZ)/$(1)- \
    -max_len=2048 -timeout=60 $(3) $(2) tests/fuzz/seeds/$(1) >$(FUZZ)/$(1).log 2>&1 && \
    echo "fuzz_$(1): $$(grep '^Done' $(FUZZ)/$(1).log)" || { tail -n 60 $(FUZZ)/$(1).log; exit 1; }

.PHONY: fuzz fuzz-short fuzz-long-runs fuzz-short-runs
fuzz: ## fuzz each reader for FUZZ_SECONDS (300)
	@$(INSTALL_PACKAGES) build fuzz
	+@$(REMAKE) fuzz-long-runs

fuzz-short: ## fuzz the readers briefly, from a fixed seed
	@$(INSTALL_PACKAGES) build fuzz
	+@$(REMAKE) fuzz-short-runs

fuzz-long-runs: $(addprefix fuzz-long/,$(FUZZ_NAMES))
fuzz-short-runs: $(addprefix fuzz-short/,$(FUZZ_NAMES))

fuzz-long/%: $(FUZZ)/fuzz_%
	@$(call fuzz_one,$*,$(FUZZ)/corpus/$*,-max_total_time=$(FUZZ_SECONDS))

fuzz-short/%: $(FUZZ)/fuzz_%
	@rm -rf $(FUZZ)/short/$*; $(call fuzz_one,$*,$(FUZZ)/short/$*,-seed=1 -runs=$(FUZZ_RUNS_$*))

-include $(wildcard $(FUZZ)/*/*/*.d $(FUZZ)/*/*/*/*.d)
