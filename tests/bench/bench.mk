# SPDX-License-Identifier: GPL-2.0-only

bench:
	@tests/bench/run $(PARTS)

BENCH_KEYWORDS := $(BUILD)/bench/keywords
BENCH_GENERATED := $(foreach code,dphash gperf gperf_lengths, \
			     $(BENCH_KEYWORDS)/$(code)50.o $(BENCH_KEYWORDS)/$(code)1000.o)
BENCH_OBJECTS := $(patsubst %.cc,$(BUILD)/obj/%.o,$(wildcard tests/bench/user/*.cc)) \
		 $(call objects,tests/bench/user/crafted.c) $(BENCH_GENERATED)
BENCH_CXXFLAGS := -std=c++17 -DNDEBUG -Wall -Wextra -Iinclude -Iinclude/uapi \
		  -DKEYWORD_DIR='"$(BENCH_KEYWORDS)"'

$(BUILD)/obj/%.o: %.cc
	@mkdir -p $(@D)
	$(CXX) $(BENCH_CXXFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(BUILD)/bench/user: $(BENCH_OBJECTS) $(LIB_STATIC)
	$(CXX) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ -lcmph -lcdb \
		$(shell pkg-config --libs absl_flat_hash_map)

$(BENCH_KEYWORDS)/50.txt $(BENCH_KEYWORDS)/1000.txt &: tests/bench/user/keyword-lists
	$< $(BENCH_KEYWORDS)

$(BENCH_KEYWORDS)/dphash%.o: $(BENCH_KEYWORDS)/%.txt $(TOOL)
	$(TOOL) build --quiet $< -o $(@:.o=.dph)
	$(TOOL) gen-c --name dphash$* $(@:.o=.dph) | $(CC) $(CFLAGS) -c -x c -o $@ -

$(BENCH_KEYWORDS)/gperf_lengths%.o: GPERF_FLAGS := --compare-lengths
define gperf
	gperf --includes --readonly-tables $(GPERF_FLAGS) -N $(basename $(@F)) $< | \
		$(CC) $(CFLAGS) -w -c -x c -o $@ -
endef

$(BENCH_KEYWORDS)/gperf_lengths%.o: $(BENCH_KEYWORDS)/%.txt
	$(gperf)

$(BENCH_KEYWORDS)/gperf%.o: $(BENCH_KEYWORDS)/%.txt
	$(gperf)

print-cxxflags:
	@echo $(BENCH_CXXFLAGS)
.PHONY: print-cxxflags
