#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2154,SC2094 # run sets stderr; a file is read and written on purpose.
#
# How an image gets into its file.

load ../helpers
load tool

@test "a new file follows the umask, and an old one keeps its mode" {
	umask 027
	seq 3 | table t.dph
	assert_equal "$(stat -c %a t.dph)" 640
	chmod 664 t.dph
	seq 4 | table t.dph
	assert_equal "$(stat -c %a t.dph)" 664
	dphash query t.dph 4
	assert_files t.dph
}

@test "an image with a secret is for its owner alone" {
	local options=(--scheme keyed --secret-file secret)

	head -c 16 /dev/urandom >secret
	umask 022
	seq 3 | table old.dph
	seq 3 | table old.dph "${options[@]}"
	seq 3 | table new.dph "${options[@]}"
	seq 3 | table - "${options[@]}" >dash.dph
	seq 3 | table /dev/stdout "${options[@]}" >stdout.dph
	dphash build new.dph -o copy.dph
	assert_equal "$(stat -c %a ./*.dph | sort -u)" 600
	echo >>secret
	seq 3 | table other.dph "${options[@]}"
	run ! cmp -s new.dph other.dph
}

@test "a symbolic link stays one, even if it dangles" {
	mkdir sub
	ln -s sub/hop link.dph
	ln -s real.dph sub/hop
	seq 3 | table link.dph
	dphash query sub/real.dph 3
	seq 4 | table link.dph
	dphash query sub/real.dph 4
	[[ -L link.dph && -L sub/hop ]]
	ln -s loop loop
	assert_refused 'Too many levels' table loop < <(seq 3)
}

@test "standard output and pipes are written to, not replaced" {
	seq 3 | table t.dph
	seq 3 | table - | cmp - t.dph
	seq 3 | table /dev/stdout | cmp - t.dph
	echo first >log
	seq 3 | table /dev/stdout >>log
	cmp log <(echo first && cat t.dph)
	mkfifo fifo
	seq 3 | table fifo 3>&- &
	cmp fifo t.dph
	[[ -p fifo ]]
	run -2 script -qec 'seq 3 | dphash build - -o -' /dev/null
	assert_contains "$output" 'not for a terminal'
}

@test "an output that cannot be is refused, and so is one that is an input" {
	seq 3 >list
	mkdir directory
	assert_refused 'Is a directory' dphash build list -o directory
	assert_refused 'No such file' dphash build list -o missing/t.dph
	assert_refused 'No such file' dphash build list -o missing/
	assert_refused 'is an input' dphash build list -o ./list
	assert_refused 'is an input' table list <list
	cmp list <(seq 3)
	assert_files directory list
}

@test "a reader of the old file keeps the old table" {
	seq 3 | table t.dph
	cp t.dph before
	{
		seq 9 | table t.dph
		cmp - before
	} <t.dph
}

@test "a write that fails half way leaves the old file and nothing else" {
	seq 3 | table t.dph
	cp t.dph before
	limited() (
		ulimit -f 64
		seq 100000 | table "$1"
	)
	assert_refused 'cannot write t.dph: File too large' limited t.dph
	assert_refused 'cannot write new.dph: File too large' limited new.dph
	cmp t.dph before
	assert_files before t.dph
}

@test "a build that is killed as it writes leaves the old file and nothing else" {
	local call preload=$BUILD/tests/write-faults.so

	seq 3 | table t.dph
	cp t.dph before
	seq 1000 >list
	for call in write fsync linkat; do
		LD_PRELOAD=$preload FAULT_AT=$call FAULT_SIGNAL=9 \
			run -137 dphash build list -o t.dph
		cmp t.dph before
		assert_files before list t.dph
	done
	# While the new file has a temporary name, a signal waits for the rename.
	for call in renameat write; do
		cp before t.dph
		LD_PRELOAD=$preload FAULT_AT=$call FAULT_SIGNAL=15 FAULT_NO_TMPFILE=1 \
			run -143 dphash build list -o t.dph
		dphash query t.dph 1000
		assert_files before list t.dph
	done
	for call in write fsync renameat; do
		cp before t.dph
		LD_PRELOAD=$preload FAULT_AT=$call FAULT_NO_TMPFILE=1 \
			assert_refused 'No space left' dphash build list -o t.dph
		cmp t.dph before
		assert_files before list t.dph
	done
}

@test "every command reports what it cannot write to standard output" {
	local command

	seq 100000 | table t.dph
	full() { dphash "$@" >/dev/full; }
	closed() { dphash "$@" >&-; }
	while read -ra command; do
		assert_refused 'standard output: No space left' full "${command[@]}" < <(seq 50000)
		assert_equal "${#stderr_lines[@]}" 1
		assert_refused 'standard output: Bad file' closed "${command[@]}" < <(seq 50000)
	done <<-EOF
		query t.dph 1
		query t.dph
		dump t.dph
		info --json t.dph
		build t.dph -o -
		build - -o t.dph --dry-run
		--help
		--version
	EOF
}
