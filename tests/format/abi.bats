#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# The lists in abi/ are what programs have been compiled against, on x86-64. A
# release may add lines and give reserved fields a use, but change nothing else.

load ../helpers

setup() {
	cd "$BATS_TEST_DIRNAME" || return
	UAPI=("$DPHASH_ROOT"/include/uapi/linux/{,netfilter/}*.h)
	PUBLIC=("$DPHASH_ROOT"/include/dphash/*.h "${UAPI[@]}")
}

@test "every public structure has its size, and every field its offset and size" {
	./describe-abi structs "${PUBLIC[@]}" | diff abi/structs -
}

@test "a 32-bit program lays out the kernel's structures alike" {
	local narrow

	narrow=$(CC=i686-linux-gnu-gcc ./describe-abi structs "${UAPI[@]}")
	assert_contains "$narrow" 'xt_dphash_mtinfo.binding 176 4'
	./describe-abi structs "${UAPI[@]}" | sed 's/\(\.binding [0-9]*\) 8$/\1 4/' |
		diff - <(echo "$narrow")
}

@test "the ioctl numbers, flags, enumerations and limits have their values" {
	./describe-abi constants "${PUBLIC[@]}" | diff abi/constants -
}

@test "the library's functions and the kfuncs have their prototypes" {
	./describe-abi functions "${PUBLIC[@]}" | diff abi/functions -
}

@test "the library exports the listed symbols, at their versions" {
	nm -D --defined-only --format=just-symbols "$BUILD/libdphash.so.1" | LC_ALL=C sort |
		diff abi/library-symbols -
}
