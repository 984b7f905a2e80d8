# SPDX-License-Identifier: GPL-2.0-only
# shellcheck disable=SC2154 # The helpers set said and stderr.
# What keeps a bad download from becoming a table.

load ../helpers
load lists

@test "an empty input is refused, even one among several" {
	local text

	put good 192.0.2.1
	for text in '' '\n \n' '# nothing\n' '\xef\xbb\xbf' 'ip,count\n'; do
		printf %b "$text" >l
		refuses 'l: the list is empty' --key ip good l
		builds --key ip --allow-empty l
		run -1 dphash query t.dph 0.0.0.0
	done
	gzip </dev/null >l
	refuses '--allow-empty' l
	refuses 'l: the list is empty' --key ip good --exclude l
	put l '127.0.0.1 localhost'
	refuses empty --key domain l
	put l '@@||a.example^'
	refuses empty --key domain l
}

@test "an error page is refused for every key, whatever is allowed" {
	local page key

	for page in '<!DOCTYPE html>\n<p>429</p>' '\n <HTML lang="en">' '<!-- x -->\n<html>' \
		'\xef\xbb\xbf<head><title>x' '<?xml version="1.0"?>\n<Error/>'; do
		put l "$page"
		for key in string ip domain u64; do
			refuses HTML --key "$key" --skip-invalid --allow-empty l
		done
		refuses HTML --key domain --format adblock l
	done
	put l '<html>' '</html>'
	builds --format lines l
	dphash query t.dph '<html>' '</html>'
}

@test "so is a bare HTTP status" {
	printf '404: Not Found' >l
	refuses 'error message' l
	put l '429 Too Many Requests'
	refuses 'error message' --key u32 l
	put l Forbidden
	refuses 'error message' --key domain l
}

@test "a bad line leaves the output as it was" {
	put l 1 2
	builds --key u32 l
	cp t.dph before
	put l 1 '' '# x' 'tw\033o'
	assert_refused 'dphash: l:4: ' dphash build --key u32 l -o t.dph
	refute_contains "$stderr" $'\033'
	cmp t.dph before
}

@test "--skip-invalid warns of the first ten bad lines, and counts the rest" {
	{ echo 1; seq -f 'x%g' 25; echo 2; } >l
	builds --key u32 --skip-invalid l
	says 'l:2: skipped' 'l:11: skipped' '15 more'
	refute_contains "$said" l:12:
	holds 1 2
	put l x y
	refuses empty --key u32 --skip-invalid l
}

@test "a skipped row leaves nothing behind" {
	put l 'aabbcc\tx' 'aabb\t1' 'zz\t2' 'ccdd\t3'
	builds --key hex --value u32 --skip-invalid --no-header l
	holds 'aabb\t1' 'ccdd\t3'
}

@test "one key with two values names the key and both lines" {
	put l 'red\t1' 'green\t2' '' 'red\t1' 'green\t3'
	refuses 'l:5: ' --value u32 l
	says green l:2 --on-duplicate
	builds --value u32 --on-duplicate last l
	holds 'green\t3' 'red\t1'
	builds --value u32 --on-duplicate first l
	holds 'green\t2' 'red\t1'
}

@test "it does so across files, ranges and exclusions" {
	put a '# x' '192.0.2.1-192.0.2.6\t1' '198.51.100.1\t1' '203.0.113.9\t1'
	put b '192.0.2.99\t2' '' '203.0.113.9\t2'
	put x 198.51.100.1
	refuses 'b:3: ' --key ip --value u32 a b
	says a:4 203.0.113.9
	refuses 'b:3: ' --key ip --value u32 a b --exclude x
	says a:4 203.0.113.9
}

@test "an exclusion file needs no values, and may have them" {
	put l 'a\t1' 'b\t2' 'c\t3'
	put x a z
	put y 'c\tanything'
	builds --value u32 l --exclude x --exclude y
	holds 'b\t2'
}

@test "a file that cannot be read is named" {
	refuses 'missing: No such file' missing
	mkdir folder
	refuses 'folder: Is a directory' folder
}
