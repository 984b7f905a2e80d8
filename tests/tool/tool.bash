# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# For the tests of the command line. Each runs in a directory of its own.

setup() {
	mkdir "$BATS_TEST_TMPDIR/work"
	cd "$BATS_TEST_TMPDIR/work" || return
	export DPHASH_STORE=$PWD/store
}

# put FILE LINE...
put() {
	printf '%s\n' "${@:2}" >"$1"
}

# table FILE.dph [OPTION]...: builds standard input.
table() {
	dphash build -q - -o "$@"
}

# damage FILE OFFSET: inverts one byte.
damage() {
	local byte

	byte=$(od -An -tu1 -j "$2" -N1 "$1")
	printf -v byte '\\x%02x' $((byte ^ 255))
	printf '%b' "$byte" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

# assert_files NAME...: all that the directory holds, hidden files too.
assert_files() {
	assert_equal "$(LC_ALL=C ls -A)" "$(printf '%s\n' "$@")"
}
