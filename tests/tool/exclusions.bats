# SPDX-License-Identifier: GPL-2.0-only
# An exclusion always wins, and changes no other answer.

load ../helpers
load keys

exclude() {
	printf '%s\n' "$@" >exclude.txt
}

@test "an exact key goes in any spelling" {
	exclude 0x10 99
	table '--key u32 --exclude exclude.txt' 15 16 17 16
	holds 15 17
	exclude RED
	table '--exclude exclude.txt' red RED
	holds red
	table '--ignore-case --exclude exclude.txt' Red green
	holds green
	exclude ::ffff:192.0.2.1,22
	table '--key ip,u16 --exclude exclude.txt' 192.0.2.1,22 192.0.2.1,23
	holds 192.0.2.1,23
}

@test "a hole is cut into a prefix" {
	exclude 192.0.2.77
	table '--key ip --exclude exclude.txt' 192.0.2.0/24
	holds 192.0.2.{0/26,64/29,72/30,76,78/31,80/28,96/27,128/25}
	round_trips
	exclude 00005e8
	table '--key mac --exclude exclude.txt' 00005e
	holds 00:00:5e:{00:00:00/25,90:00:00/28,a0:00:00/27,c0:00:00/26}
}

@test "an exclusion wins over longer prefixes" {
	exclude 192.0.2.0/25 192.0.2.8/29
	table '--key ip --exclude exclude.txt' 192.0.2.7 192.0.2.0/25 192.0.2.64/26 192.0.2.128
	holds 192.0.2.128
}

@test "the pieces of a prefix leave longer prefixes their addresses" {
	exclude 10.0.0.0/11
	table '--key ip --value u32 --exclude exclude.txt' '10.0.0.0/8 => 1' '10.0.0.0/10 => 2' \
		'10.128.0.0/9 => 3'
	holds '10.32.0.0/11 => 2' '10.64.0.0/10 => 1' '10.128.0.0/9 => 3'
}

@test "a hole in IPv6 never turns into an IPv4 prefix" {
	exclude ::fffe:0:0/96 192.0.2.1
	table '--key ip --exclude exclude.txt' ::/64
	finds ::1 ::1:0:0:0
	misses ::fffe:0:1 192.0.2.2
}

@test "a cut prefix with two values is still an error, or the chosen one" {
	local rows=('10.0.0.0/8 => '{1,1,2,3,1,4})

	exclude 10.0.0.0/9
	assert_refused on-duplicate table '--key ip --value u32 --exclude exclude.txt' "${rows[@]:0:5}"
	table '--key ip --value u32 --on-duplicate first --exclude exclude.txt' "${rows[@]}"
	holds '10.128.0.0/9 => 1'
	table '--key ip --value u32 --on-duplicate last --exclude exclude.txt' "${rows[@]}"
	holds '10.128.0.0/9 => 4'
}

@test "random holes in random prefixes change only their own addresses" {
	local rows=() holes=() i

	RANDOM=1
	for i in {1..200}; do
		rows+=("10.0.$((RANDOM % 16)).$((RANDOM % 256))/$((20 + RANDOM % 13)) => $i")
		((i % 5)) || holes+=("10.0.$((RANDOM % 16)).$((RANDOM % 256))/$((25 + RANDOM % 8))")
	done
	printf '%s\n' 10.0.{0..15}.{0..255} >all.txt
	table '--key ip' "${holes[@]}"
	dphash query -v t.dph <all.txt >outside.txt || true
	table '--key ip --value u32 --on-duplicate last' "${rows[@]}"
	dphash query t.dph <outside.txt >expected.txt || true
	exclude "${holes[@]}"
	table '--key ip --value u32 --on-duplicate last --exclude exclude.txt' "${rows[@]}"
	run -1 dphash query t.dph <all.txt
	assert_output "$(<expected.txt)"
	((${#lines[@]} > 2000))
}

@test "a name goes, and leaves an exception only under a suffix" {
	exclude a.example.com b.example.net c.example.org
	table '--key domain --exclude exclude.txt' '*.example.com' b.example.net x.b.example.net
	holds '*.example.com' except:a.example.com x.b.example.net
	finds example.com b.example.com x.a.example.com
	misses a.example.com b.example.net
	round_trips
}

@test "an excluded suffix wins over all that is listed below it" {
	exclude '*.a.example.com' '*.x.a.example.com' a.example.com '*.example.net'
	table '--key domain --value string --exclude exclude.txt' '*.example.com => v' \
		'x.a.example.com => v' '*.y.a.example.com => v' '*.example.net => v'
	assert_equal "$(fact keys)" 2
	finds 'ba.example.com => v'
	misses {,x.,z.y.}a.example.com x.example.net
	round_trips
}

@test "--subdomains holds for exclusions too" {
	exclude good.example.com
	table '--key domain --subdomains --exclude exclude.txt' example.com ads.good.example.com
	holds '*.example.com' 'except:*.good.example.com'
	misses {,ads.,x.}good.example.com
}

@test "a suffix can lose its own name alone" {
	exclude example.com
	table '--key domain --exclude exclude.txt' '*.example.com'
	finds x.example.com
	misses example.com
}
