# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034 # The variables are for the tests.
#
# What the tests of the module share. They all run in guests.

load ../helpers

IMAGES=$BATS_SUITE_TMPDIR/images
DRIVER=/sys/kernel/debug/dphash_driver

# image NAME ROWS [OPTION]...: builds $IMAGES/NAME.dph, once for each boot.
image() {
	[[ ! -f $IMAGES/$1.dph ]] || return 0
	[[ -d $IMAGES ]] || mkdir "$IMAGES"
	printf %b "$2" >"$IMAGES/$1.tsv"
	dphash build "${@:3}" "$IMAGES/$1.tsv" -o "$IMAGES/$1.dph"
}

common_images() {
	image colours 'red\trot\ngreen\tvert\n\tblank\n' --value string
	image numbers '0\t18446744073709551615\n7\t49\n' --key u64 --value u64
	image networks '192.0.2.0/24\t1\n192.0.2.128/25\t2\n2001:db8::/32\t3\n' --key ip --value u32
}

# ask LINE ANSWER: through the text interface.
ask() {
	local device answer

	exec {device}<>/dev/dphash
	printf '%s\n' "$1" >&"$device"
	IFS= read -r answer <&"$device"
	exec {device}>&-
	assert_equal "$answer" "$2"
}

# await_log TEXT: waits for the kernel to log it.
await_log() {
	local try

	for ((try = 0; try < 50; try++)); do
		[[ $(dmesg -t) != *"$1"* ]] || return 0
		sleep 0.1
	done
	fail "the kernel did not log: $1"
}

# hurry_rcu [0]: a grace period otherwise takes tens of milliseconds.
hurry_rcu() {
	[[ ! -f /sys/kernel/rcu_expedited ]] || echo "${1:-1}" >/sys/kernel/rcu_expedited
}

# Leaves a fresh dphash.ko with no users.
start_over() {
	local module

	hurry_rcu 0
	for module in dphash_{driver,timer,keywords}; do
		[[ ! -d /sys/module/$module ]] || rmmod "$module"
	done
	reload_dphash
}
