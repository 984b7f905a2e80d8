#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load ../helpers
load ../format/golden

@test "the kernel takes every golden image, and gives its answers" {
	local image

	for image in "$GOLDEN"/*.dph; do
		dphash load -q golden "$image"
		assert_golden_answers "$image" golden
	done
	dphash unload golden
}

@test "the modules export the listed symbols and no others, to GPL modules only" {
	cd "$DPHASH_MODULES"
	nm --format=just-symbols {,xt_}dphash.ko dphash_bpf.k[o] 2>/dev/null |
		sed -n 's/^__ksymtab_\(.\)/\1/p' | sort | diff "$GOLDEN/../abi/module-symbols" -
	assert_equal "$(cut -f4,5 ../tree/Module.symvers | sort -u)" $'EXPORT_SYMBOL_GPL\tDPHASH'
}
