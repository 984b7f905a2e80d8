# SPDX-License-Identifier: GPL-2.0-only
# Prefixes, suffixes and tuples answer through the device.

load ../helpers

teardown() {
	dphash unload typed
}

# serve TYPE KEY...: the keys have the values 1, 2 and so on.
serve() {
	local key value=0

	for key in "${@:2}"; do
		printf '%s\t%d\n' "$key" $((++value))
	done >"$BATS_TEST_TMPDIR/list"
	dphash load -q typed --key "$1" --value u32 --format tsv "$BATS_TEST_TMPDIR/list"
}

@test "the longest IPv4 or IPv6 prefix answers" {
	serve ip 198.51.0.0/16 198.51.100.77 2001:db8::/32 2001:db8::8/125
	run -1 dphash query --explain typed 198.51.100.78 ::ffff:198.51.100.77 198.52.0.0 \
		2001:db8::f 2001:db8::10 ::1
	assert_output $'198.51.100.78\t1\t198.51.0.0/16' $'::ffff:198.51.100.77\t2\t198.51.100.77' \
		$'2001:db8::f\t4\t2001:db8::8/125' $'2001:db8::10\t3\t2001:db8::/32'
}

@test "the longest MAC prefix answers" {
	serve mac 00005e 00005eabc
	run -1 dphash query typed 00005eabcfff 00005eabd000 00005f000000
	assert_output $'00005eabcfff\t2' $'00005eabd000\t1'
}

@test "a name or its longest suffix answers, unless it is an exception" {
	serve domain '*.example.com' a.example.com 'except:*.b.example.com'
	run -1 dphash query typed A.example.com. x.a.example.com x.b.example.com anexample.com
	assert_output $'A.example.com.\t2' $'x.a.example.com\t1'
}

@test "a tuple answers as a whole" {
	serve ip,u16 192.0.2.1,443 2001:db8::1,53
	run -1 dphash query typed 192.0.2.1,443 192.0.2.1,53 2001:db8::1,53
	assert_output $'192.0.2.1,443\t1' $'2001:db8::1,53\t2'
}
