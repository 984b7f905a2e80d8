#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only

load ../helpers

warnings=(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wcast-qual -Wundef -Werror)
words=/usr/share/dict/american-english-insane

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

generate() {
	dphash build --quiet "$@" -o t.dph
	dphash gen-c --name t t.dph >t.c
}

# Builds a table from the arguments, and holds the generated code to the library's
# answers for the keys of the table $keys, or of its own.
agrees() {
	generate "$@"
	{
		echo '#include "t.c"'
		echo 'int generated(const void *key, size_t len, uint64_t *number, const char **bytes,'
		echo '	size_t *size);'
		echo 'int generated(const void *key, size_t len, uint64_t *number, const char **bytes,'
		echo '	size_t *size) { (void)number, (void)bytes, (void)size;'
		case $(grep '^int t_lookup(.*;' t.c) in
		*value_len*) echo 'return t_lookup(key, len, bytes, size); }' ;;
		*uint64_t*) echo 'return t_lookup(key, len, number); }' ;;
		*uint32_t*) echo 'uint32_t v; int hit = t_lookup(key, len, &v); *number = v; return hit; }' ;;
		*) echo 'return t_contains(key, len); }' ;;
		esac
	} >generated.c
	gcc -std=c99 -O1 "${warnings[@]}" -Wmissing-prototypes -shared -fPIC generated.c -o t.so
	gen_c_check ./t.so t.dph "${keys:-t.dph}"
}

@test "generated code answers as the library does, on every path" {
	head -n 20000 "$words" >list
	head -n 300 list | awk '{ print $0 "-with-a-long-tail\t" length }' >long.tsv
	seq 0 3 60000 | awk '{ print $1 "\t" $1 "123456" }' >numbers.tsv
	agrees list
	agrees --search --ignore-case --value string long.tsv
	agrees --family oma --value u32 long.tsv
	agrees --key u64 --value u64 numbers.tsv
	seq 0 999 | agrees --key u16 --index-order input -
	seq 0 999 | agrees --key u32 --index-order input -
	seq 20000 | agrees --key u32 --expect hits -
	seq 100000 100300 | agrees --key hex -
	seq -f '%024g' 300 | agrees --key hex -
	seq -f '%064g' 300 | agrees --key hex -
	: | agrees --allow-empty --value string -
}

@test "generated code serves tables without keys" {
	seq 1 5000 | awk '{ print $1 "\t" $1 "123456789" }' >numbers.tsv
	dphash build --quiet --key u32 --value u64 numbers.tsv -o keys.dph
	cut -f1 numbers.tsv | keys=keys.dph agrees --key u32 --no-keys -
	keys=keys.dph agrees --key u32 --value u64 --fingerprint 9 numbers.tsv
}

@test "typed functions take integers and tuples, in C and in C++" {
	printf '8086,1237,7,::1\tbridge\n' | generate --key hex,hex,u16,ip --value string -
	printf '70000\t9\n' | dphash build --quiet --key u32 --value u32 - -o n.dph
	dphash gen-c --name n n.dph >n.c
	cat >main.c <<-'END'
		#include <string.h>
		#include "t.c"
		#include "n.c"

		int main(void)
		{
			unsigned char address[16] = { 0 };
			const char *name = "";
			uint32_t value = 0;

			address[15] = 1;
			return !(t_lookup_tuple(0x8086, 0x1237, 7, address, &name, NULL) &&
				 !strcmp(name, "bridge") &&
				 !t_contains_tuple(0x1237, 0x8086, 7, address) &&
				 n_lookup_u32(70000, &value) && value == 9 &&
				 !n_contains_u32(70001) && !n_contains_u32(0));
		}
	END
	for compiler in 'gcc -std=c99' 'clang -std=c99' 'g++ -x c++' 'gcc -U__SIZEOF_INT128__'; do
		# shellcheck disable=SC2086 # The compiler comes with its options.
		$compiler -O2 "${warnings[@]}" main.c -o main
		./main
	done
}

@test "gen-c says what it cannot do" {
	echo a | dphash build --quiet - -o a.dph
	echo a | dphash build --quiet --scheme fks - -o fks.dph
	echo 192.0.2.0/24 | dphash build --quiet --key ip - -o ip.dph
	assert_refused '--name is missing' dphash gen-c a.dph
	assert_refused 'not a C identifier' dphash gen-c --name 9lives a.dph
	assert_refused 'scheme auto' dphash gen-c --name t fks.dph
	assert_refused 'exact keys' dphash gen-c --name t ip.dph
}
