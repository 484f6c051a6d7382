# SPDX-License-Identifier: GPL-2.0
# The programs of scripts/fuzz, from one build of the sources. The top Makefile includes this.

FUZZ_CXX ?= clang++
fuzz-targets := $(patsubst %,$(BUILD)/fuzz-%,scenario log snapshot trace)
unfuzzed := src/tools/report/% $(addprefix src/cli/,main.cpp commands/% prompt/% proc% report_page.cpp)
fuzzed := $(filter-out $(unfuzzed),$(program)) tests/fuzz/small_host.cpp
fuzzed-objects := $(fuzzed:%.cpp=$(BUILD)/fuzz/%.o)
fuzz-flags := $(sanitizers) -O1 -gline-tables-only

.PHONY: fuzz-targets
fuzz-targets: $(fuzz-targets)

$(fuzz-targets): $(BUILD)/fuzz-%: $(BUILD)/fuzz/tests/fuzz/%.o $(fuzzed-objects)
	$(call say,LD ) $(FUZZ_CXX) $(sanitizers) -fsanitize=fuzzer -pthread -o $@ $^ -lz \
		-Wl,--wrap=smm_host_alloc,--wrap=smm_host_yield

# Only what an execution spends its time in is optimised: the rest would outlast the short run.
fuzz-hot := src/core/% $(addprefix src/tools/,text/text_lines.cpp explain/log/% mirror/snapshot_reader.cpp mirror/figures.cpp)
$(BUILD)/fuzz/%.o: %.cpp $(BUILD)/fuzz/flags
	$(call say,CXX) $(FUZZ_CXX) $(common-flags) $(freestanding) $(fuzz-flags) -fsanitize=fuzzer-no-link \
		$(if $(filter $(fuzz-hot),$<),,-O0) -c -o $@ $<

$(BUILD)/fuzz/flags: FORCE
	$(call record,$(FUZZ_CXX) $(common-flags) $(fuzz-flags))

-include $(fuzzed-objects:.o=.d) $(wildcard $(BUILD)/fuzz/tests/fuzz/*.d)
