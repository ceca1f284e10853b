# The companion behind `talus profile`, built only where GDAL is. NO_GDAL=1 leaves it out.

GDAL := $(if $(NO_GDAL),,$(shell $(FIND) --atleast-version=3.3 gdal 2>/dev/null && echo gdal))
GDAL_CPPFLAGS := $(call system_headers,$(call module_flags,--cflags,$(GDAL)))
GDAL_LIBS := $(call module_flags,--libs,$(GDAL))
PROFILE_OBJECTS := $(call objects,$(filter-out %/main.c,$(wildcard src/gis/*.c src/gis/*/*.c)))
PROFILE_PROGRAM := $(if $(GDAL),$(BUILD)/libexec/talus/profile)

ifneq ($(GDAL),)
all: $(PROFILE_PROGRAM)

$(BUILD)/obj/src/gis/%.o: src/gis/%.c $(BUILD)/flags
	$(COMPILE) $(GDAL_CPPFLAGS)

# Neither PETSc nor the parallel HDF5, since GDAL brings an HDF5 of its own.
$(PROFILE_PROGRAM): private LIBRARY_LIBS := $(GDAL_LIBS) $(BASE_LIBS)
$(PROFILE_PROGRAM): $(call objects,src/gis/main.c src/cli/conclude.c src/cli/launch.c) \
                    $(PROFILE_OBJECTS) $(LIBRARY)
	$(LINK)
endif
