# SPDX-License-Identifier: GPL-2.0-only
# The schemes, the families and their compositions, as the tool offers them.

load ../helpers

FAMILY_SCHEMES=(auto displace double-displace fks quadratic)

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	seq 0 250 149750 >keys
	seq 1 250 149751 >strangers
	paste keys strangers >rows.tsv
	head -n 12 keys >few
}

# field TABLE NAME
field() {
	dphash info --json "$1" | jq -r ".$2"
}

# assert_serves OPTION...: rows.tsv builds, in any order to the same bytes, and answers.
assert_serves() {
	dphash build --value u32 "$@" rows.tsv -o table.dph
	sort -r rows.tsv >reversed.tsv
	dphash build --value u32 "$@" reversed.tsv -o reversed.dph
	cmp table.dph reversed.dph
	dphash verify table.dph
	dphash query table.dph <keys | cmp - rows.tsv
	run -1 dphash query table.dph <strangers
	assert_output ''
}

# assert_finds_all LIST
assert_finds_all() {
	dphash query table.dph <"$1" >found
	cut -f 1 found | cmp - "$1"
}

# for_each_scheme COMMAND: gives it a list that the scheme can take, and the scheme.
for_each_scheme() {
	local scheme

	for scheme in "${FAMILY_SCHEMES[@]}" keyed; do
		"$1" keys "$scheme"
	done
	"$1" few keyed-single
}

@test "every scheme and family serves keys at stride 250" {
	for scheme in "${FAMILY_SCHEMES[@]}"; do
		for family in oms oma gf2; do
			assert_serves --key u32 --scheme "$scheme" --family "$family"
			assert_equal "$(field table.dph scheme)" "$scheme"
		done
	done
	assert_serves --key u32 --scheme keyed
	assert_serves --key u32 --scheme keyed-single --load-factor 0.02
}

@test "every scheme serves strings, whatever their case" {
	sed -i 's/^/Key-Of-Some-Length-/' keys strangers rows.tsv
	for scheme in "${FAMILY_SCHEMES[@]}" keyed; do
		assert_serves --scheme "$scheme" --ignore-case
		run -0 dphash query table.dph KEY-OF-some-length-250
		assert_output $'KEY-OF-some-length-250\t251'
	done
}

@test "every scheme serves prefixes, suffixes and tuples" {
	for scheme in "${FAMILY_SCHEMES[@]}" keyed keyed-single; do
		printf '10.0.0.0/30\n192.0.2.7\n2001:db8::/127\n' |
			dphash build --key ip --scheme "$scheme" - -o ip.dph
		run -1 dphash query ip.dph 10.0.0.3 10.0.0.4 2001:db8::1 192.0.2.7 192.0.2.8
		assert_output 10.0.0.3 2001:db8::1 192.0.2.7

		printf 'example.org\nads.example.com\n' |
			dphash build --key domain --subdomains --scheme "$scheme" - -o names.dph
		run -1 dphash query names.dph WWW.Example.org example.com ads.example.com
		assert_output WWW.Example.org ads.example.com

		printf '192.0.2.1,80\n192.0.2.1,443\n' |
			dphash build --key ip,u16 --scheme "$scheme" - -o pairs.dph
		run -1 dphash query pairs.dph 192.0.2.1,22 192.0.2.1,443
		assert_output 192.0.2.1,443
	done
}

@test "--search reaches the search of every family" {
	for scheme in "${FAMILY_SCHEMES[@]}"; do
		for family in oms oma gf2; do
			assert_serves --key u64 --scheme "$scheme" --family "$family" --search
			assert_equal "$(field table.dph searched)" true
		done
	done
	dphash build --scheme fks keys -o table.dph
	assert_equal "$(field table.dph searched)" false
}

@test "the schemes for large sets take 100,000 keys at stride 250" {
	seq 0 250 24999750 >keys
	for scheme in auto displace double-displace fks keyed; do
		dphash build --key u32 --scheme "$scheme" keys -o table.dph
		assert_finds_all keys
	done
}

@test "quadratic names the largest set that fits, and that set builds" {
	seq 100000 >many
	assert_refused 'quadratic takes at most 2896 keys, not 100000' \
		dphash build --key u32 --scheme quadratic many -o table.dph
	[[ ! -e table.dph ]]
	head -n 2896 many | dphash build --key u32 --scheme quadratic - -o table.dph
	assert_refused 'at most 2048 keys' \
		dphash build --key u32 --scheme quadratic --family oms many -o table.dph
}

@test "quadratic takes fewer keys where they are wide" {
	printf '%02048x\n' {1..1000} >wide
	assert_refused 'at most 724 keys, not 1000' \
		dphash build --key hex --scheme quadratic wide -o table.dph
}

@test "keyed-single names a size and a load factor that work" {
	head -n 30 keys >thirty
	assert_refused 'keyed-single takes at most 18 keys at this load factor, not 30' \
		dphash build --scheme keyed-single thirty -o table.dph
	[[ ! -e table.dph ]]
	# shellcheck disable=SC2154 # run sets stderr.
	[[ $stderr =~ --load-factor\ (0\.[0-9]+) ]]
	dphash build --scheme keyed-single --load-factor "${BASH_REMATCH[1]}" thirty -o table.dph
	assert_equal "$(field table.dph scheme)" keyed-single
	assert_finds_all thirty
}

@test "keyed-single names each limit of the manual" {
	seq 3000 >many
	for limit in 0.9:23 0.5:49 0.1:255 0.01:2198; do
		assert_refused "at most ${limit#*:} keys at this load factor, not 3000; use --scheme keyed" \
			dphash build --scheme keyed-single --load-factor "${limit%:*}" many -o table.dph
	done
}

@test "a secret changes the indices, and makes the image private" {
	printf 'the first secret' >first
	printf 'the other secret' >second
	umask 022
	dphash build --scheme keyed --no-keys keys -o public.dph
	for secret in first second; do
		dphash build --scheme keyed --no-keys --secret-file "$secret" keys -o "$secret.dph"
	done
	dphash build --scheme keyed --no-keys --secret-file first keys -o again.dph
	cmp first.dph again.dph
	run -0 stat -c %a public.dph first.dph
	assert_output 644 600
	for table in public first second; do
		dphash query "$table.dph" <keys >"$table.indices"
	done
	run -1 cmp -s first.indices second.indices
	run -1 cmp -s first.indices public.indices
}

# assert_indices LIST SCHEME
assert_indices() {
	dphash build --key u32 --scheme "$2" --no-keys "$1" -o table.dph
	dphash query table.dph <"$1" | cut -f 2 | sort -n | cmp - <(seq 0 $(($(wc -l <"$1") - 1)))
}

@test "--no-keys numbers the keys from 0" {
	for_each_scheme assert_indices
}

# assert_row_numbers LIST SCHEME
assert_row_numbers() {
	sort -r "$1" >reversed
	dphash build --scheme "$2" --no-keys --index-order input reversed -o table.dph
	dphash query table.dph <reversed | cut -f 2 | cmp - <(seq 0 $(($(wc -l <"$1") - 1)))
}

@test "--index-order input gives each key its row" {
	for_each_scheme assert_row_numbers
}

# assert_sparse LIST SCHEME
assert_sparse() {
	local count

	count=$(wc -l <"$1")
	dphash build --scheme "$2" --no-keys --load-factor 0.5 "$1" -o table.dph
	assert_equal "$(field table.dph slots)" $((2 * count))
	dphash query table.dph <"$1" | cut -f 2 | sort -nu >indices
	assert_equal "$(wc -l <indices)" "$count"
	(($(tail -n 1 indices) < 2 * count))
}

@test "--load-factor widens the range" {
	for_each_scheme assert_sparse
}

# assert_filters LIST SCHEME: 200 of the strangers should pass, give or take 14.
assert_filters() {
	local passed

	dphash build --key u32 --scheme "$2" --fingerprint 8 "$1" -o table.dph
	assert_finds_all "$1"
	passed=$(seq 1 250 12799751 | dphash query table.dph | wc -l)
	((passed > 144 && passed < 256)) || fail "$2 passed $passed of 51200"
}

@test "--fingerprint 8 finds every member and one stranger in 256" {
	for_each_scheme assert_filters
}

@test "options that do not go together are refused by name" {
	local build=(dphash build keys -o table.dph)

	printf 'sixteen bytes ok' >secret
	assert_refused double-displace "${build[@]}" --scheme cuckoo
	assert_refused gf2 "${build[@]}" --family md5
	assert_refused 'takes no --family' "${build[@]}" --scheme keyed --family oms
	assert_refused 'takes no secret' "${build[@]}" --scheme fks --secret-file secret
	assert_refused missing "${build[@]}" --scheme keyed --secret-file missing
	for load in 0 0.001 1.5 half; do
		assert_refused --load-factor "${build[@]}" --load-factor "$load"
	done
	assert_refused --fingerprint "${build[@]}" --fingerprint 33
	assert_refused 'takes no --value' \
		dphash build --index-order input --value u32 rows.tsv -o table.dph
	assert_refused 'needs exact keys' dphash build --key ip --no-keys - -o table.dph <<<10.0.0.1
	[[ ! -e table.dph ]]
}
