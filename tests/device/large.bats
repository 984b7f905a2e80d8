#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# Tables of real size.

load images

setup_file() {
	stock_kernels_only
}

teardown_file() {
	[[ $DPHASH_KERNEL == debug ]] || start_over
}

@test "every word of wamerican-insane is found, and a million others are not" {
	local group=/sys/fs/cgroup/loader charged

	echo +memory >/sys/fs/cgroup/cgroup.subtree_control
	mkdir "$group"
	run -0 eval "echo 0 >$group/cgroup.procs
		     device-scale words /usr/share/dict/american-english-insane"
	assert_output '663473 of 663473 members' '0 of 1000000 others'

	# The table outlives its loader, and stays charged to that cgroup.
	charged=$(sed -n 's/^kernel //p' "$group/memory.stat")
	((charged > 663473 * 12))
}

@test "a table of ten million keys loads and answers" {
	[[ $DPHASH_KERNEL == 6.12 ]] || skip 'it takes a while, so only 6.12 runs it'
	run -0 device-scale numbers 10000000
	assert_output '10000000 of 10000000 members' '0 of 1000000 others'
}

@test "a reader that is stuck in a page fault holds up no replacement" {
	[[ $DPHASH_KERNEL != uml ]] || skip 'the UML kernel has no userfaultfd'
	dphash unload large
	device-upset stalled
}
