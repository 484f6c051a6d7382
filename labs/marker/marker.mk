# SPDX-License-Identifier: GPL-2.0
# All of a lab's marker but the student's piece, which scripts/lab adds. The top Makefile includes this.

marker-objects := $(BUILD)/release/labs/marker.o $(filter-out %/cli/main.cpp.o,$(program-objects))

$(BUILD)/lab-marker.a: $(marker-objects) $(BUILD)/release/objects
	$(call say,AR ) rm -f $@ && $(AR) rcsT $@ $(marker-objects)

-include $(BUILD)/release/labs/marker.d
