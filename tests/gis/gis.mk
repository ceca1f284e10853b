PROFILE_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/gis/test_*.c))

$(PROFILE_TESTS): $(PROFILE_OBJECTS)
$(BUILD)/tests/gis/test_path: | $(PROFILE_PROGRAM)
$(PROFILE_TESTS): private TEST_LIBS += $(GDAL_LIBS)
$(BUILD)/obj/tests/gis/%.o: private TEST_CPPFLAGS += $(GDAL_CPPFLAGS)
