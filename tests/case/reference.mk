$(BUILD)/tests/case/print_reference: $(call objects,tests/case/print_reference.c) $(LIBRARY)
	$(LINK)

.PHONY: case-reference
case-reference: $(BUILD)/tests/case/print_reference ## write docs/case.md from the table of keys
	$< >docs/case.md
