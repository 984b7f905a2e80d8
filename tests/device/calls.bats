#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# The calls of the device, who may make them, and their limits.

load images

setup_file() {
	common_images
}

teardown_file() {
	start_over
}

@test "every call keeps its contract, with bad requests and addresses too" {
	run -0 device-calls "$IMAGES"
	assert_output '64-bit calls work'
}

@test "so it does for a static 32-bit program" {
	[[ $DPHASH_KERNEL != uml ]] || skip 'UML runs no 32-bit programs'
	run -0 device-calls32 "$IMAGES"
	assert_output '32-bit calls work'
}

@test "the empty table, one key, key 0 and the empty string" {
	dphash load edge --key u64 --allow-empty /dev/null
	ask 'edge 0' absent
	dphash load edge --key u64 - <<<1
	ask 'edge 0' absent
	ask 'edge 1' found
	dphash load edge --key u64 - <<<0
	ask 'edge 0' found
	ask 'edge 1' absent
	dphash load edge - <<<word
	ask 'edge ' absent
	dphash load edge "$IMAGES/colours.dph"
	ask 'edge ' 'found blank'
	dphash unload edge
}

@test "only the device's group can query, and only real root can change" {
	run -2 as_nobody dphash query numbers 7
	assert_contains "$output" /dev/dphash
	assert_equal "$(stat -c '%a %U' /dev/dphash)" '600 root'

	echo 'thirty-two bytes that none knows' >"$IMAGES/secret"
	image secret 'red\n' --scheme keyed --secret-file "$IMAGES/secret"
	chown :nogroup /dev/dphash
	chmod 660 /dev/dphash
	device-rights "$IMAGES"
	run -0 as_nobody dphash query numbers 7
	assert_output $'7\t49'
	run -2 setpriv --reuid=nobody --regid=daemon --clear-groups dphash query numbers 7
	assert_contains "$output" /dev/dphash
}

@test "max_memory caps the tables, with the old one counted in a replacement" {
	local parameter=/sys/module/dphash/parameters/max_memory size

	size=$(stat -c %s "$IMAGES/numbers.dph")
	reload_dphash max_memory=1K
	assert_equal "$(<"$parameter")" 1024
	run ! eval "echo 1X >$parameter"

	echo $((2 * size - 1)) >"$parameter"
	dphash load numbers "$IMAGES/numbers.dph"
	assert_refused max_memory dphash load numbers "$IMAGES/numbers.dph"
	ask 'numbers 7' 'found 49'
	echo $((2 * size)) >"$parameter"
	dphash load numbers "$IMAGES/numbers.dph"
	echo 0 >"$parameter"
	dphash unload numbers
}

@test "4,096 tables can be loaded and listed, and no more" {
	run -0 device-scale tables
	assert_output '4096 tables'
}
