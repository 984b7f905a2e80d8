#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2154 # run sets stderr.
#
# The commands of the systemd units, with a firewall that depends on them.

load ../helpers
load ../tool/tool

teardown() {
	iptables-legacy --flush INPUT
	dphash unload blocked
}

# run_unit FILE: its dphash command, with its files in this directory.
run_unit() {
	local words

	# shellcheck disable=SC2162 # A backslash continues the line, as in systemd.
	while read -a words; do
		[[ ${words[0]-} =~ ^ExecStart=\+?dphash$ ]] || continue
		words=("${words[@]/#\$\{RUNTIME_DIRECTORY\}/.}")
		words[0]=dphash
		"${words[@]/#\/etc\/dphash/.}"
		return
	done <"$DPHASH_ROOT/packaging/$1"
	fail "$1 does not run dphash"
}

@test "the rules load over a damaged image, and the next refresh mends it" {
	put list 192.0.2.0/24
	put never-block.txt 192.0.2.1
	put rules '*filter' '-A INPUT -m dphash --table blocked src -j DROP' COMMIT
	run_unit examples/dphash-blocklist.service
	dphash unload blocked
	damage store/blocked.dph 200
	run ! iptables-legacy-restore --noflush rules

	assert_refused 'an EMPTY table stands in' run_unit systemd/dphash.service
	iptables-legacy-restore --noflush rules
	assert_refused 'in use with other types' dphash load blocked list --dry-run
	run_unit examples/dphash-blocklist.service
	run -1 dphash query blocked 192.0.2.1 192.0.2.2
	assert_output 192.0.2.2
	dphash verify store/blocked.dph

	put list 192.0.2.9
	assert_refused 'would shrink' run_unit examples/dphash-blocklist.service
}
