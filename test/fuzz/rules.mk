# Every C file here is a libFuzzer target. `make fuzz` runs each for FUZZ_SECONDS, starting from
# what test/fuzz/NAME.seed writes into the folder that it is given.

.PHONY: fuzz fuzz-build

FUZZERS ?= $(patsubst test/fuzz/%.c,%,$(wildcard test/fuzz/*.c))
FUZZ_SECONDS ?= 10
FUZZ_SEED ?= 1
FUZZ_BUILD := $(BUILD)/fuzz

$(BUILD)/fuzzers/%: $(BUILD)/obj/test/fuzz/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer

fuzz-build:
	$(MAKE) BUILD=$(FUZZ_BUILD) CC=clang \
		CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all' \
		$(FUZZERS:%=$(FUZZ_BUILD)/fuzzers/%)

fuzz: all fuzz-build
	set -e; for name in $(FUZZERS); do \
		corpus=$(FUZZ_BUILD)/corpus/$$name; mkdir -p $$corpus; \
		PATH=$(abspath $(BUILD))/bin:$$PATH test/fuzz/$$name.seed $$corpus; \
		$(FUZZ_BUILD)/fuzzers/$$name -max_total_time=$(FUZZ_SECONDS) -timeout=20 -verbosity=0 -print_funcs=0 \
			-seed=$(FUZZ_SEED) -print_final_stats=1 -artifact_prefix=$(FUZZ_BUILD)/$$name- $$corpus; \
	done
