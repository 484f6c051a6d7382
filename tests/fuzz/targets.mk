# SPDX-License-Identifier: GPL-2.0
# The programs of scripts/fuzz. The top Makefile includes this.

fuzz-targets := $(patsubst %,$(BUILD)/fuzz-%,scenario log snapshot trace)
unfuzzed := src/tools/report% src/tools/score% $(addprefix src/cli/,main.cpp commands% prompt% proc% report_page.cpp)
fuzzed := $(filter-out $(unfuzzed),$(program)) tests/fuzz/small_host.cpp

.PHONY: fuzz-targets
fuzz-targets: $(fuzz-targets)

$(fuzz-targets): $(BUILD)/fuzz-%: $(BUILD)/sanitized/tests/fuzz/%.cpp.o $(fuzzed:%=$(BUILD)/sanitized/%.o)
	$(call say,LD ) $(FUZZ_CXX) $(sanitizers) -fsanitize=fuzzer -pthread -o $@ $^ -lz \
		-Wl,--wrap=smm_host_alloc,--wrap=smm_host_yield

-include $(wildcard $(BUILD)/sanitized/tests/fuzz/*.d)
