# SPDX-License-Identifier: GPL-2.0-only
#
# make xdp builds $(BUILD)/samples/xdp-blocklist; it needs clang and libbpf-dev.

BPF_CC ?= clang

# <linux/bpf.h> wants the host's <asm/types.h>.
BPF_COMPILE = $(BPF_CC) -target bpf -O2 -g -Wall -Werror -Iinclude \
	      -idirafter /usr/include/$(shell $(CC) -print-multiarch)

.PHONY: xdp
xdp: $(BUILD)/samples/xdp-blocklist $(BUILD)/samples/xdp-blocklist.bpf.o

$(BUILD)/samples/xdp-blocklist: $(call objects,samples/xdp/blocklist.c)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ -lbpf

$(BUILD)/samples/xdp-blocklist.bpf.o: samples/xdp/blocklist.bpf.c include/dphash/bpf.h
	@mkdir -p $(@D)
	$(BPF_COMPILE) -c -o $@ $<
