# SPDX-License-Identifier: GPL-2.0-only

load ../helpers

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	seq 0 250 1249750 >keys
	head -n 10 keys >few
}

# compare_json FILTER ARGUMENT...
compare_json() {
	dphash compare --json --rounds 1 "${@:2}" >report.json
	jq -r "$1" report.json | paste -sd ' '
}

@test "the table has a row for every scheme" {
	run -0 dphash compare --key u32 few
	assert_equal "${lines[0]}" '10 keys; 65536 lookups of random members; median of 5 rounds'
	assert_equal "$(tr -s ' ' <<<"${lines[1]}")" \
		'scheme build ms bytes bits/key bound load reads lookup ns hit %'
	assert_equal "$(printf '%s\n' "${lines[@]:2}" | awk '{ print $1, NF, $NF }' | paste -sd ,)" \
		"$(printf '%s 9 100.0\n' auto displace double-displace fks quadratic keyed \
			keyed-single | paste -sd ,)"
}

@test "a scheme that refuses says why, and the others carry on" {
	run -0 dphash compare --key u32 --rounds 1 keys
	assert_contains "${lines[6]}" 'refused: quadratic takes at most 2896 keys, not 5000'
	assert_contains "${lines[8]}" 'refused: keyed-single takes at most 18 keys'
	assert_equal "$(compare_json '.schemes[] | select(.refused) | .scheme' keys)" \
		'quadratic keyed-single'
	jq -e '[.schemes[] | select(.refused | not) | .build_ms > 0 and .lookup_ns > 0] | all' \
		report.json
}

@test "the figures are those of the table that build makes" {
	local figures='[.bytes, .slots, .max_reads, .hash_bits_per_key] | @csv'

	for scheme in auto displace double-displace fks keyed; do
		dphash build --key u64 --scheme "$scheme" keys -o table.dph
		assert_equal \
			"$(compare_json ".schemes[] | $figures" --key u64 --scheme "$scheme" keys)" \
			"$(dphash info --json table.dph | jq -r "$figures")"
	done
}

@test "the bound follows the load factor" {
	for pair in 1:1.443 0.8:0.862 0.5:0.443; do
		assert_equal "$(compare_json '.schemes[] | .load_factor, .bound_bits_per_key' \
			--scheme keyed --load-factor "${pair%:*}" keys)" "${pair/:/ }"
	done
}

@test "--scheme narrows the field" {
	assert_equal "$(compare_json '.schemes[].scheme' --scheme keyed --scheme auto few)" \
		'auto keyed'
}

@test "a family and a secret go to the schemes that take them" {
	printf 'sixteen bytes ok' >secret
	assert_equal "$(compare_json '.schemes[].family' --family gf2 --secret-file secret few)" \
		'gf2 gf2 gf2 gf2 gf2 null null'
}

@test "--queries times that stream, misses and all" {
	printf '\xef\xbb\xbf0\r\n1\r\n0xfa\r\n250' >queries
	assert_equal "$(compare_json '.queries, ([.schemes[].hit_percent] | unique[])' \
		--key u32 --queries queries few)" '4 75'
	gzip queries
	assert_equal "$(compare_json .queries --key u32 --queries - few <queries.gz)" 4
}

@test "tables without keys are asked for the members too" {
	assert_equal "$(compare_json '[.schemes[].hit_percent] | unique[]' --fingerprint 16 few)" 100
}

@test "prefixes and suffixes are timed on keys that they match" {
	printf '10.0.0.0/30\n192.0.2.7\n2001:db8::/127\n' >addresses
	printf 'example.org\n*.example.com\n' >names
	echo www.example.com >exceptions
	assert_equal "$(compare_json '[.schemes[].hit_percent] | unique[]' --key ip addresses)" 100
	jq -e '[.schemes[].bound_bits_per_key] | unique == [null]' report.json
	assert_equal "$(compare_json '[.schemes[].hit_percent] | unique[]' \
		--key domain names --exclude exceptions)" 100
}

@test "the empty string is a key like any other" {
	echo >queries
	assert_equal "$(compare_json '.queries, .schemes[0].hit_percent' --queries queries few)" '1 0'
}

@test "faults of the input are errors, not refusals" {
	printf 'a\t1\na\t2\n' >twice.tsv
	printf '1\nx\n' >bad
	: >empty
	dphash build few -o few.dph
	assert_refused --on-duplicate dphash compare --value u32 twice.tsv
	assert_refused bad:2: dphash compare --key u32 bad
	assert_refused bad:2: dphash compare --key u32 --queries bad few
	assert_refused 'empty has no queries' dphash compare --queries empty few
	assert_refused 'missing: No such file' dphash compare --queries missing few
	assert_refused 'no keys to compare' dphash compare --allow-empty empty
	assert_refused 'is an image' dphash compare few.dph
	assert_refused 'both a list and the queries' dphash compare --queries - - <few
	assert_refused --rounds dphash compare --rounds 0 few
	assert_refused 'needs exact keys' dphash compare --key ip --no-keys few
	assert_output ''
}
