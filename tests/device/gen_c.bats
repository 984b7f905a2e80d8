#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load ../helpers

@test "a generated table answers in a module that does not use dphash.ko" {
	run -0 modinfo -F depends "$DPHASH_MODULES/dphash_ports.ko"
	assert_output ''
	insmod "$DPHASH_MODULES/dphash_ports.ko" port=22
	rmmod dphash_ports
	insmod "$DPHASH_MODULES/dphash_ports.ko" port=23
	rmmod dphash_ports
	run -0 dmesg
	assert_contains "$output" 'port 22 is ssh'
	assert_contains "$output" 'port 23 is not listed'
}
