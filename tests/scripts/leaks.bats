#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs last in every debug guest.

load ../helpers

@test "the tests before this one leaked no kernel memory" {
	assert_no_leaks
}
