# SPDX-License-Identifier: GPL-2.0-only

.PHONY: test-packages
test-packages:
	@tests/package/trial/run $(KERNEL)
