# Each kernel is written once and compiled for every instruction set. dispatch.c chooses among them
# at start-up, so it alone must run on any processor.

KERNEL_ISAS := baseline $(if $(filter x86_64%,$(shell $(MPICC) -dumpmachine 2>/dev/null)),avx2 avx512)
KERNEL_SOURCES := $(wildcard src/kernels/*/*.c)
# A map's step is compiled again in mixed precision. A tile's rows are too short for AVX-512 there.
MIXED_ISAS := $(filter-out avx512,$(KERNEL_ISAS))
MIXED_SOURCES := $(filter-out %/stock.c,$(wildcard src/kernels/2d/*.c))

# Sanitizers check the kernels' bounds and arithmetic. Checking each inlined temporary and each
# pointer too would take five times as long to compile.
KERNEL_SANITIZED      := -O1 -g1 -fno-sanitize-address-use-after-scope \
                         -fno-sanitize=null,alignment,pointer-overflow,object-size
KERNEL_FLAGS          := $(if $(SANITIZE),$(KERNEL_SANITIZED),-O3) -fno-math-errno -fno-trapping-math
# A map's loops read dozens of planes. GCC would keep each one's address apart, and run out of
# registers. These flags, which other compilers lack, change no result.
MAP_TUNING := -fno-tree-pre -fno-tree-loop-im -fschedule-insns -fsched-pressure
MAP_TUNING := $(if $(SANITIZE),,$(shell $(MPICC) -Werror $(MAP_TUNING) -E -xc /dev/null >/dev/null 2>&1 \
                                        && echo $(MAP_TUNING)))
$(BUILD)/obj/src/kernels/2d/%.o: KERNEL_FLAGS += $(MAP_TUNING)
KERNEL_FLAGS_baseline :=
KERNEL_FLAGS_avx2     := -mavx2
KERNEL_FLAGS_avx512   := -mavx512f -mavx512dq -mavx512vl

# Of an instruction set, its objects' suffix, their sources and more flags.
define kernel_rule
LIBRARY_OBJECTS += $(3:src/kernels/%.c=$(BUILD)/obj/src/kernels/%.$(2).o)
$(BUILD)/obj/src/kernels/%.$(2).o: src/kernels/%.c src/kernels/kernels.mk $(BUILD)/flags
	$$(COMPILE) -DTALUS_ISA=$(1) $(4) $$(KERNEL_FLAGS) $$(KERNEL_FLAGS_$(1))
endef
$(foreach isa,$(KERNEL_ISAS),$(eval $(call kernel_rule,$(isa),$(isa),$(KERNEL_SOURCES))))
$(foreach isa,$(MIXED_ISAS),$(eval $(call kernel_rule,$(isa),$(isa)-mixed,$(MIXED_SOURCES),-DTALUS_MIXED)))

LIBRARY_OBJECTS += $(call objects,$(wildcard src/kernels/dispatch.c))
