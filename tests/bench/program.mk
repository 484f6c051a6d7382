# SPDX-License-Identifier: GPL-2.0
# build/benchmarks: the core's speed as an ordinary program. scripts/bench --program runs it.

benchmark-sources := $(call folders,src/core) $(call sources,tests/bench) \
	$(wildcard src/cli/platform*.cpp) src/cli/mapped_region.cpp src/cli/interrupt.cpp
benchmark-objects := $(benchmark-sources:%=$(BUILD)/release/%.o)

.PHONY: benchmarks
benchmarks: $(BUILD)/benchmarks

# The wrapper counts the bytes of bookkeeping.
$(BUILD)/benchmarks: $(benchmark-objects)
	$(call say,LD ) $(CXX) $(CXXFLAGS) $(LDFLAGS) -pthread -Wl,--wrap=smm_host_alloc -o $@ $^ \
		-lbenchmark_main -lbenchmark $(LDLIBS)

-include $(benchmark-objects:.o=.d)
