// SPDX-License-Identifier: GPL-2.0-only
/* The time and the memory that builds take. */
#include <fstream>
#include <malloc.h>

#include "peers.hh"

struct input {
	array<uint64_t> keys, values;

	explicit input(size_t count)
		: keys(scrambled<uint64_t>(0, count)), values(row_values<uint64_t>(count))
	{
	}

	/* Reports the time, and returns the table. */
	table_ptr time_build(const std::string &workload, const std::string &name,
			     const dphash_options &options) const
	{
		const dphash_rows rows = { column(keys), column(values), keys.size() };
		uint64_t value = 0;
		table_ptr table;
		double time = timed([&] {
			table = build(DPHASH_KEY_U64, DPHASH_VALUE_U64, rows, options);
		});

		for (size_t row = 0; row < keys.size(); row += 1 + keys.size() / 1000) {
			if (dphash_lookup_u64(table.get(), keys[row], &value) || value != values[row])
				die(name + " built a wrong table");
		}
		sample(workload, keys.size(), name, time / keys.size(), "ns/key");
		return table;
	}
};

static dphash_options on_threads(int threads)
{
	dphash_options options = {};

	options.threads = threads;
	return options;
}

void bench_build()
{
	const input rows(10000000);

	for (int round = 0; round < rounds(); round++) {
		uint64_t checksums[2];

		{
			boost_map<uint64_t, uint64_t> boost;
			double time = timed([&] { fill(boost, rows.keys); });

			sample("build", boost.size(), "boost", time / boost.size(), "ns/key");
		}
		for (int threads = 1; threads <= 2; threads++) {
			table_ptr table = rows.time_build("build", "dphash-" + std::to_string(threads),
							  on_threads(threads));

			checksums[threads - 1] = dphash_table_info(table.get())->checksum;
		}
		if (checksums[0] != checksums[1])
			die("two threads built other bytes");
	}
}

static double status_bytes(const std::string &field)
{
	std::ifstream status("/proc/self/status");

	for (std::string word; status >> word;) {
		if (word == field && status >> word)
			return 1024 * std::stod(word);
	}
	die("/proc/self/status has no " + field);
}

/* The peak is what the build adds to the input, less the image. */
void bench_scale()
{
	const input inputs[] = { input(1000000), input(10000000), input(100000000) };

	for (int round = 0; round < rounds(); round++) {
		for (const input &rows : inputs) {
			const size_t count = rows.keys.size();

			malloc_trim(0);
			/* This resets the high-water mark of the process. */
			std::ofstream("/proc/self/clear_refs") << "5";

			double before = status_bytes("VmRSS:");
			table_ptr table = rows.time_build("scale-time", "dphash", on_threads(1));
			double peak = status_bytes("VmHWM:") - before;

			sample("scale-peak", count, "dphash", peak / count, "B/key");
			sample("scale-peak", count, "image",
			       double(dphash_table_info(table.get())->bytes) / count, "B/key");
		}
	}
}

/* The search for a multiplier takes seconds at a million keys, so it runs once. */
void bench_search()
{
	for (size_t count : { 10000, 1000000 }) {
		const input rows(count);

		for (int scheme = DPHASH_SCHEME_AUTO; scheme <= DPHASH_SCHEME_FKS; scheme++) {
			for (int family = DPHASH_FAMILY_OMS; family <= DPHASH_FAMILY_GF2; family++) {
				const bool slow = count > 10000 && family != DPHASH_FAMILY_GF2;
				dphash_options options = on_threads(1);

				if (scheme == DPHASH_SCHEME_AUTO && family != DPHASH_FAMILY_GF2)
					continue;
				options.scheme = scheme;
				options.family = family;
				options.flags = DPHASH_OPTION_SEARCH;
				for (int round = 0; round < (slow ? 1 : 5); round++)
					rows.time_build("search", std::string(dphash_scheme_name(scheme)) +
							"-" + dphash_family_name(family), options);
			}
		}
	}
}
