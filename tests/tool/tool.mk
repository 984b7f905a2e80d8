# SPDX-License-Identifier: GPL-2.0-only

PRELOADS := $(BUILD)/tests/before-load.so $(BUILD)/tests/write-faults.so

$(PRELOADS): $(BUILD)/tests/%.so: tests/tool/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) -fPIC -shared -o $@ $<

guest-deps: $(PRELOADS)
