# SPDX-License-Identifier: GPL-2.0-only
# Every scheme serves through the device.

load ../helpers

SCHEMES=(auto displace double-displace fks quadratic keyed)

setup_file() {
	stock_kernels_only
}

setup() {
	local i

	cd "$BATS_TEST_TMPDIR" || return
	for ((i = 0; i < 100; i++)); do
		printf '%d\t%d\n' $((250 * i)) "$i" >&4
		printf '%d\n%d\n' $((250 * i)) $((250 * i + 1)) >&5
	done 4>rows.tsv 5>queries
}

teardown() {
	dphash unload scheme 2>/dev/null || true
}

# assert_serves OPTION...: the members among the queries are found, and no others.
assert_serves() {
	dphash load scheme --value u32 "$@" rows.tsv
	run -1 dphash query scheme <queries
	assert_output "$(<rows.tsv)"
}

@test "every scheme serves integers" {
	for scheme in "${SCHEMES[@]}"; do
		assert_serves --key u64 --scheme "$scheme"
	done
	assert_serves --key u64 --scheme keyed-single --load-factor 0.05
}

@test "every scheme serves strings" {
	for scheme in "${SCHEMES[@]}"; do
		assert_serves --scheme "$scheme"
	done
	assert_serves --scheme keyed-single --load-factor 0.05
}

@test "every family serves after its search" {
	for family in oms oma gf2; do
		assert_serves --key u32 --scheme fks --family "$family" --search
	done
}

@test "a map of fingerprints serves under a secret" {
	printf 'sixteen bytes ok' >secret
	assert_serves --scheme keyed --secret-file secret --fingerprint 32
}
