#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load ../helpers

@test "the tutorial's commands succeed, and print what it shows" {
	local page=$DPHASH_ROOT/Documentation/tutorial.rst

	cd "$BATS_TEST_TMPDIR"
	sed -n 's/^    \$ //p' "$page" >commands
	sed -n '/^    \$ /d; s/^    //p' "$page" >shown
	[[ -s commands && -s shown ]]
	run -0 bash -e commands
	expand <<<"$output" | diff shown -
}
