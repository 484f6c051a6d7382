# SPDX-License-Identifier: GPL-2.0
# The programs of scripts/fuzz, from one build of the sources. The top Makefile includes this.

FUZZ_CXX ?= clang++
fuzz-targets := $(patsubst %,$(BUILD)/fuzz-%,scenario log snapshot trace)
unfuzzed := src/tools/report% src/tools/score% $(addprefix src/cli/,main.cpp commands/% prompt/% proc% report_page.cpp)
fuzzed := $(filter-out $(unfuzzed),$(program)) tests/fuzz/small_host.cpp
fuzzed-objects := $(fuzzed:%=$(BUILD)/fuzz/%.o)
# Tracing each comparison would take a third of the time, to find words that the dictionaries have.
fuzz-flags := $(sanitizers) -O1 -gline-tables-only -fno-sanitize-coverage=trace-cmp

.PHONY: fuzz-targets
fuzz-targets: $(fuzz-targets)

$(fuzz-targets): $(BUILD)/fuzz-%: $(BUILD)/fuzz/tests/fuzz/%.cpp.o $(fuzzed-objects)
	$(call say,LD ) $(FUZZ_CXX) $(sanitizers) -fsanitize=fuzzer -pthread -o $@ $^ -lz \
		-Wl,--wrap=smm_host_alloc,--wrap=smm_host_yield

$(BUILD)/fuzz/%.o: % $(BUILD)/fuzz/flags
	$(call say,CXX) $(FUZZ_CXX) $(common-flags) $(freestanding) $(fuzz-flags) -fsanitize=fuzzer-no-link \
		-c -o $@ $(input)

$(BUILD)/fuzz/flags: FORCE
	$(call record,$(FUZZ_CXX) $(common-flags) $(fuzz-flags))

-include $(fuzzed-objects:.o=.d) $(wildcard $(BUILD)/fuzz/tests/fuzz/*.d)
