# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# For the tests of key types. They run in their own directory, on t.dph.

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# table OPTIONS ROW...: builds t.dph. A row is KEY or KEY => VALUE.
table() {
	local options

	read -ra options <<<"$1"
	shift
	printf '%s\n' "${@/ => /$'\t'}" >list.txt
	dphash build -q --format tsv --no-header "${options[@]}" list.txt -o t.dph
}

# holds ROW...: the rows of t.dph, in their canonical spelling and in any order.
holds() {
	assert_equal "$(dphash dump t.dph | sed '/^#/d' | sort)" \
		"$(printf '%s\n' "${@/ => /$'\t'}" | sort)"
}

# finds KEY[ => VALUE]...
finds() {
	run -0 dphash query t.dph -- "${@%% => *}"
	assert_output "${@/ => /$'\t'}"
}

misses() {
	run -1 dphash query t.dph -- "$@"
	assert_output ''
}

# same_key TYPE CANONICAL SPELLING...: in a list and in a query.
same_key() {
	table "--key $1" "${@:2}"
	holds "$2"
	finds "${@:2}"
}

# refuses TYPE CAUSE SPELLING...: in a list, after a good row, and in a query.
refuses() {
	local spelling

	table "--key $1" "${GOOD:?}"
	for spelling in "${@:3}"; do
		assert_refused list.txt:2: table "--key $1" "$GOOD" "$spelling"
		# shellcheck disable=SC2154 # run sets it.
		assert_contains "$stderr" "$2"
		assert_refused "$2" dphash query t.dph -- "$spelling"
	done
}

# fact NAME: a figure that info gives for t.dph.
fact() {
	dphash info --json t.dph | jq -r ".$1"
}

# The dump of t.dph, with the options that info prints, gives the same image.
round_trips() {
	local options

	read -ra options < <(fact options)
	dphash verify -q t.dph
	dphash dump t.dph >dump.txt
	dphash build -q "${options[@]}" dump.txt -o again.dph
	cmp t.dph again.dph
}
