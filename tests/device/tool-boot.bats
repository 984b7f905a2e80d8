#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2154 # run sets stderr.
#
# load --persist, restore and forget. Reloading the module stands for a boot.

load ../helpers
load ../tool/tool

setup_file() {
	stock_kernels_only
}

teardown() {
	reload_dphash
}

@test "stored tables come back, until they are forgotten" {
	run -0 dphash restore
	assert_output
	dphash load blocked --key ip --persist - <<<192.0.2.0/24
	dphash load .other.type --persist - <<<a
	run -0 dphash load blocked --key ip -q - <<<198.51.100.1
	assert_contains "$output" 'the next boot restores'

	reload_dphash
	run -0 dphash restore
	assert_output 'dphash: .other.type: restored, 1 key' 'dphash: blocked: restored, 1 key'
	dphash query blocked 192.0.2.7
	run -0 dphash unload blocked
	assert_contains "$output" 'dphash forget'
	dphash forget blocked
	assert_refused 'is not stored' dphash forget blocked
	assert_refused 'is not stored' dphash restore blocked
	dphash restore
	assert_refused 'no table is named blocked' dphash info blocked

	rmmod dphash
	assert_refused modprobe dphash restore
}

@test "a damaged or missing image is loud, stops no other, and can get a stand-in" {
	dphash load cut --key hex,u16 --value u32 --persist - <<<$'aabbcc,80\t1'
	dphash load gone --ignore-case --persist - <<<a
	dphash load lost --persist - <<<a
	dphash load whole --persist - <<<a
	truncate -s 40 store/cut.dph
	rm store/gone.dph
	: >store/lost.dph
	echo junk >store/lost.type

	run -2 dphash restore --or-empty cut
	assert_contains "$output" 'cut: NOT RESTORED; the table that is loaded stays'
	dphash query cut aabbcc,80

	reload_dphash
	run -2 dphash restore
	assert_contains "$output" 'store/cut.dph: damaged'
	assert_contains "$output" 'gone: NOT RESTORED; firewall rules'
	run -0 dphash list
	assert_equal "${#lines[@]} ${lines[1]%% *}" '2 whole'

	run -2 dphash restore --or-empty --quiet
	assert_contains "$output" 'cut: NOT RESTORED; an EMPTY table'
	assert_contains "$output" 'lost.type: damaged'
	refute_contains "$output" whole
	run -1 dphash query cut aabbcc,80
	assert_contains "$(dphash info cut)" '--key hex:3,u16 --value u32'
	assert_contains "$(dphash info gone)" --ignore-case
}

# The kernel lets neither option change while a table is in use.
@test "a stand-in keeps the options that say what a hit means" {
	dphash load bare --fingerprint 8 --persist - <<<a
	dphash load rows --ignore-case --index-order input --persist - <<<a
	rm store/*.dph
	reload_dphash
	run -2 dphash restore --or-empty
	assert_contains "$(dphash info bare)" --no-keys
	assert_contains "$(dphash info rows)" '--index-order input'
	assert_contains "$(dphash info rows)" --ignore-case
	run -1 dphash query bare a
}
