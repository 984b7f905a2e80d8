# SPDX-License-Identifier: GPL-2.0-only
# Real lists, as Debian ships them, answer as an independent reading of them does.

load ../helpers
load keys

# agrees FORMAT MAX-PROBES LIST...
agrees() {
	"$BATS_TEST_DIRNAME/oracle.py" "$1" t.dph "${@:3}"
	(($(fact max_probes) <= $2))
	round_trips
}

tor_ranges() {
	local list

	list=$(unpack_package tor-geoipdb)/usr/share/tor/$1
	dphash build --key ip --value string --key-column 1-2 --value-column 3 "$list" -o t.dph
	agrees tor "$2" "$list"
}

@test "the IEEE's three registries of vendors" {
	local lists=(/usr/share/ieee-data/{oui,mam,oui36}.csv)

	dphash build --key mac --value string --key-column Assignment \
		--value-column 'Organization Name' --on-duplicate last "${lists[@]}" -o t.dph
	agrees ieee 2 "${lists[@]}"
}

@test "the public suffix list" {
	local list=/usr/share/publicsuffix/public_suffix_list.dat

	dphash build --key domain --value string --subdomains --on-duplicate last "$list" -o t.dph
	agrees psl 6 "$list"
}

@test "Tor's IPv4 ranges" {
	tor_ranges geoip 3
}

@test "Tor's IPv6 ranges" {
	tor_ranges geoip6 5
}

@test "the oracle notices a wrong value, a lost row and a row too many" {
	local rows

	printf '192.0.2.0/24\t1\n192.0.2.128/25\t2\n' >truth.txt
	for rows in '192.0.2.0/24 => 1,192.0.2.128/25 => 3' '192.0.2.128/25 => 2' \
		'192.0.2.0/23 => 1,192.0.2.128/25 => 2'; do
		IFS=, read -ra rows <<<"$rows"
		table '--key ip --value u32' "${rows[@]}"
		run -1 "$BATS_TEST_DIRNAME/oracle.py" prefixes t.dph truth.txt
		assert_contains "$output" expected
	done
}
