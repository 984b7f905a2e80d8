#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load ../helpers
load golden

@test "the golden files are as they were released" {
	cd "$GOLDEN"
	assert_equal "$(LC_ALL=C && sha256sum -- *)" "$(<../golden.sha256)"
}

@test "every golden image verifies, and gives its answers" {
	local image

	for image in "$GOLDEN"/*.dph; do
		dphash verify -q "$image"
		assert_golden_answers "$image" "$image"
	done
}

@test "a reader that follows format.rst gives them too" {
	local keys set images image

	for keys in "$GOLDEN"/*.keys; do
		set=${keys%.keys} images=("${keys%.keys}".*.dph)
		echo "${set##*/}"
		"$BATS_TEST_DIRNAME/reader.py" "${images[@]}" <"$keys" >"$BATS_TEST_TMPDIR/answers"
		for image in "${images[@]}"; do
			cat "$set.answers"
		done | diff - "$BATS_TEST_TMPDIR/answers"
	done
}
