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

# The Python package is linked to where companion.h looks.
all: $(BUILD)/share/talus/python

$(BUILD)/share/talus/python:
	$(call say,LN) ln -sfn "$$(realpath --relative-to=$(@D) python)" $@
