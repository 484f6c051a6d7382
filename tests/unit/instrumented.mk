# SPDX-License-Identifier: GPL-2.0
# The unit tests under ThreadSanitizer, and the programs of scripts/coverage. Each compiles only
# what it watches, and takes the rest from the other builds. The top Makefile includes this.

test-libraries := -lgtest_main -lgtest -lrapidcheck $(program-libraries)
release-without = $(patsubst %,$(BUILD)/release/%.o,$(filter-out $1,$(program)))

threaded := $(call folders,src/core) $(wildcard src/cli/platform*.cpp) \
	$(shell grep -ls 'include <thread>' tests/unit/*.cpp)
threaded-objects := $(patsubst %,$(BUILD)/threaded/%.o,$(threaded) tests/unit/support.cpp)

$(BUILD)/thread-tests: $(threaded-objects) $(call release-without,$(threaded) src/cli/main.cpp)
	$(call say,LD ) $(CXX) -fsanitize=thread $(LDFLAGS) -pthread -o $@ $^ $(test-libraries) $(LDLIBS)

$(BUILD)/threaded/%.o: %
	$(call say,CXX) $(CXX) $(common-flags) $(freestanding) $(CPPFLAGS) -fsanitize=thread -g1 -O0 -c -o $@ $(input)

# The console too, since much of the core is inline.
covered-objects := $(portable:%=$(BUILD)/covered/%.o)

$(BUILD)/covered/shadowmm: $(covered-objects) $(call release-without,$(portable))
	$(call say,LD ) $(CXX) --coverage $(LDFLAGS) -pthread -o $@ $^ $(program-libraries) $(LDLIBS)

$(BUILD)/covered/unit-tests: $(covered-objects) $(BUILD)/covered/tests/unit.o \
		$(call release-without,$(portable) src/cli/main.cpp)
	$(call say,LD ) $(CXX) --coverage $(LDFLAGS) -pthread -o $@ $^ \
		$(wrapped:%=-Wl,--wrap=%) $(test-libraries) $(LDLIBS)

$(BUILD)/covered/%.o: %
	$(call say,CXX) $(CXX) $(common-flags) $(freestanding) $(CPPFLAGS) -O0 --coverage -fprofile-update=atomic -c -o $@ $(input)

-include $(threaded-objects:.o=.d) $(covered-objects:.o=.d) $(BUILD)/covered/tests/unit.d
