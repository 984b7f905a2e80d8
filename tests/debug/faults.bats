#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# Allocations fail, buffers change and callers die. The guest's log and kmemleak
# have the last word.

load ../device/images

setup_file() {
	local attribute

	cd /sys/kernel/debug || return
	for attribute in {failslab,fail_page_alloc,fail_usercopy}/verbose \
			 {failslab,fail_page_alloc}/ignore-gfp-wait failslab/times; do
		echo 0 >"$attribute"
	done
	echo 1 >failslab/task-filter
	echo 100 >failslab/probability
	cd "$DPHASH_ROOT" || return
	hurry_rcu
}

teardown_file() {
	echo 0 >/sys/kernel/debug/failslab/probability
	start_over
}

@test "a load survives a buffer that changes under it" {
	device-upset changing
}

@test "a loader that is killed half way leaves the old table, and no charge" {
	device-upset killed
}

@test "every allocation and user copy of every call fails once" {
	common_images
	image suffixes '*.example.com\nexample.org\n' --key domain
	image gf2 'red\ngreen\nblue\n' --scheme displace --family gf2
	image keyless 'red\ngreen\nblue\n' --no-keys
	device-starve calls "$IMAGES" colours networks suffixes gf2 keyless
}

@test "every allocation of a build in the kernel fails once" {
	modprobe dphash_driver
	device-starve builds {u64,word,sentence,tuple,ip,domain}' 0 20' 'word '{1,2,3,4,5,6}' 8'
}

@test "a build in the kernel can be killed" {
	local builder

	# The first build makes the rows, so the second spends its time building.
	run ! eval "echo u64 9 300000 >$DRIVER/build"
	(echo sentence 2 300000 >"$DRIVER/build") &
	builder=$!
	sleep 0.5
	kill -KILL "$builder"
	wait "$builder" || true
	await_log 'dphash_driver: interrupted'
}
