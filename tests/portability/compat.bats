# SPDX-License-Identifier: GPL-2.0-only

load answers

@test "the 32-bit tool manages and asks the tables of a 64-bit kernel" {
	local tool

	tool=$(cross_tool i386)
	assert_contains "$(readelf -h "$tool")" ELF32
	cd "$BATS_TEST_TMPDIR"
	make_case . ip string 3000
	dphash build -q --key ip --value string --on-duplicate first list -o here.dph
	run -1 dphash query here.dph <queries
	printf '%s\n' "$output" >expected

	run -0 "$DPHASH_ROOT/tests/vm" --modules '' "
		set -e
		cd $PWD
		$tool load -q a --key ip --value string --on-duplicate first list
		$tool load -q b --key ip --value string --allow-empty /dev/null
		$tool swap a b
		$tool rename b c
		$tool query c <queries | cmp expected -
		$tool save c -o saved.dph
		cmp here.dph saved.dph
		cmp <($tool list --json) <(dphash list --json)
		$tool unload a
		$tool seal c
		$tool unload c 2>&1 || echo refused"
	assert_contains "$output" sealed
	assert_equal "${lines[-1]}" refused
}
