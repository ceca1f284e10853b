PROFILE_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/profile/test_*.c))

$(PROFILE_TESTS): $(PROFILE_OBJECTS)
$(PROFILE_TESTS): private TEST_LIBS += $(GDAL_LIBS)
$(BUILD)/obj/tests/profile/%.o: private TEST_CPPFLAGS += $(GDAL_CPPFLAGS)
