# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154 # run sets output and stderr.
#
# For every bats file: load ../helpers
#
# Starting a program takes some 50 ms in a guest, so these stay within bash.

bats_require_minimum_version 1.5.0

# The checkout
DPHASH_ROOT=$(cd "${BASH_SOURCE[0]%/*}/.." && pwd)
export DPHASH_ROOT

fail() {
	printf '%s\n' "$@" >&2
	return 1
}

# assert_equal ACTUAL EXPECTED
assert_equal() {
	[[ $1 == "$2" ]] || fail "expected: $2" "     got: $1"
}

# assert_contains TEXT PART
assert_contains() {
	[[ $1 == *"$2"* ]] || fail "expected a mention of: $2" "in: $1"
}

# refute_contains TEXT PART
refute_contains() {
	[[ $1 != *"$2"* ]] || fail "expected no mention of: $2" "in: $1"
}

# assert_output LINE...: all that the last run printed.
assert_output() {
	local IFS=$'\n'

	assert_equal "$output" "$*"
}

# assert_refused CAUSE COMMAND...: exits with 2, and names CAUSE on stderr.
assert_refused() {
	run -2 --separate-stderr "${@:2}"
	assert_contains "$stderr" "$1"
}

# unpack_package PACKAGE...: prints the directory with its files. A guest has no
# network, so what it needs must be fetched under guest-deps in the Makefile.
unpack_package() {
	"$DPHASH_ROOT/tests/scripts/unpack-package" "$@"
}

# The rest is for guests.

# For large tables, and for tests of the tool: on the debug kernel each start of it
# takes a second.
stock_kernels_only() {
	[[ $DPHASH_KERNEL != debug ]] || skip 'too slow with KASAN; the stock kernels run it'
}

as_nobody() {
	setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"
}

# reload_dphash [PARAMETER=VALUE]...: a fresh module, with no tables.
reload_dphash() {
	[[ ! -d /sys/module/dphash ]] || rmmod dphash
	insmod "$DPHASH_MODULES/dphash.ko" "$@"
}

# For the debug kernel. kmemleak reports an object once it is five seconds old
# and two scans have found it unchanged.
assert_no_leaks() {
	local kmemleak=/sys/kernel/debug/kmemleak leaks

	echo scan >"$kmemleak"
	sleep 5
	echo scan >"$kmemleak"
	leaks=$(<"$kmemleak")
	[[ ! $leaks ]] || fail "$leaks"
}
