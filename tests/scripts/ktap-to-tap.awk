# SPDX-License-Identifier: GPL-2.0-only
#
# Turns KUnit's nested report, as dmesg -t prints it, into flat TAP with a line
# for each case. What a failed case printed follows it as comments.

function report(verdict, name) {
	print verdict, ++count, name
	if (verdict != "ok")
		printf "%s", notes
	notes = ""
}

/^1\.\.[0-9]+$/		{ suites_planned += substr($1, 4); notes = ""; next }
/^    # Subtest: /	{ suite = $3; planned = seen = failed = 0; next }
/^    1\.\.[0-9]+$/	{ planned = substr($1, 4) + 0; next }

/^    (not )?ok [0-9]+ / {
	verdict = $1 == "ok" ? "ok" : "not ok"
	failed += verdict != "ok"
	seen++
	sub(/^    (not )?ok [0-9]+ /, "")
	report(verdict, suite ": " $0)
	next
}

# A suite can fail with no case to blame, in its init for one.
/^(not )?ok [0-9]+ / {
	suites_seen++
	if (/# SKIP/ && !seen) {
		sub(/^ok [0-9]+ /, "")
		report("ok", $0)
	} else if (seen != planned || ($1 != "ok" && !failed)) {
		report("not ok", suite ": the suite as a whole")
	}
	next
}

!/^ +ok / { notes = notes "# " $0 "\n" }

END {
	if (suites_seen != suites_planned)
		report("not ok", suites_seen + 0 " of " suites_planned " suites ended")
	print "1.." count + 0
}
