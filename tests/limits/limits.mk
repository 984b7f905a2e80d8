# SPDX-License-Identifier: GPL-2.0-only

$(BUILD)/tests/starve.so: tests/limits/starve.c
	@mkdir -p $(@D)
	$(COMPILE) $(LDFLAGS) -fno-builtin -fPIC -shared -o $@ $<

test-deps: $(BUILD)/tests/starve.so

.PHONY: test-huge
test-huge:
	@tests/run tests/limits/huge/huge.bats
