# SPDX-License-Identifier: GPL-2.0-only
#
# For make test-huge: these take 10 GB of memory and 5 GB of disk.

load ../../helpers

# huge SECTION
huge() {
	local image=$BATS_TEST_TMPDIR/huge.dph

	library-extremes "$1" "$image"
	(($(stat -c %s "$image") > 1 << 32))
	rm "$image"
}

@test "an image with more than 4 GiB of slots" {
	huge slots
}

@test "an image with more than 4 GiB of long strings" {
	huge heap
}

@test "an image with more than 4 GiB of values" {
	huge values
}

@test "a list that never ends is refused at row 2^28 + 1" {
	assert_refused '268435457: there are more rows than the limit of 2^28 keys' \
		dphash build --key u16 - -o "$BATS_TEST_TMPDIR/t.dph" < <(yes 1)
}
