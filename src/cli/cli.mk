# The talus program, with the cases of run/ built in.

EXAMPLES := $(sort $(wildcard run/*.yaml))

all: $(PROGRAM)

$(PROGRAM): $(call objects,$(wildcard src/cli/*.c)) $(BUILD)/examples.o $(LIBRARY)
	$(LINK)

# The folder itself changes when a case is added or removed.
$(BUILD)/examples.c: src/cli/embed-examples.sh $(EXAMPLES) run/.
	$(call say,GEN) $< $(EXAMPLES) >$@

$(BUILD)/examples.o: $(BUILD)/examples.c src/cli/example.h $(BUILD)/flags
	$(COMPILE)

# A folder of src/ with a __main__.py is a Python companion, linked to where companion.h looks.
PYTHON_COMPANIONS := $(patsubst src/%/__main__.py,%,$(wildcard src/*/__main__.py))

all: $(PYTHON_COMPANIONS:%=$(BUILD)/share/talus/%)

$(BUILD)/share/talus/%: | src/%/__main__.py
	$(call say,LN) ln -sfn "$$(realpath --relative-to=$(@D) src/$*)" $@
