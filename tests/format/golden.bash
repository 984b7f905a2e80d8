# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034 # The variable is for the tests.
#
# golden/ has images of format version 1, which every later release must open
# and answer from. Never change or rebuild one; make_golden.py adds more.

GOLDEN=$DPHASH_ROOT/tests/format/golden

# assert_golden_answers IMAGE TABLE: TABLE answers as IMAGE must.
assert_golden_answers() {
	local set=${1%.*.dph} options=() answers

	[[ ! ${set##*/} =~ ^(ip|mac)- ]] || options=(--explain)
	answers=$(dphash query "${options[@]}" "$2" <"$set.keys") || (($? == 1))
	[[ $answers == "$(<"$set.answers")" ]] ||
		fail "${1##*/}:" "$(diff - "$set.answers" <<<"$answers" | head)"
}
