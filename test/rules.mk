# The tests, and the checks on the source.

.PHONY: test test-build lint format check-format check-tidy check-shell check-manual check-layers

TESTS ?= test
JOBS ?= $(shell nproc)
PARALLEL = $(if $(filter-out 1,$(JOBS)),--jobs $(JOBS) --no-parallelize-within-files)
C_FILES = $(shell find asn1 bench cmd lib test -name '*.[ch]' 2>/dev/null)
SHELL_FILES = $(shell grep -rlE '^\#!.*(sh|bats)$$|^\# shellcheck shell=' \
	.ci bench cmd debian examples packaging test 2>/dev/null)

# Secondary expansion lets a rules.mk that is read later add to TEST_PRODUCTS.
.SECONDEXPANSION:
test-build: all $$(TEST_PRODUCTS)

test: test-build
	BUILD=$(abspath $(BUILD)) bats --recursive $(PARALLEL) \
		--print-output-on-failure $(BATS_FLAGS) $(TESTS)

lint: check-format check-tidy check-shell check-manual check-layers

format:
	clang-format -i $(C_FILES)

check-format:
	@clang-format --dry-run --Werror $(C_FILES)

check-tidy: $$(GENERATED_HEADERS)
	@printf '%s\n' $(filter %.c,$(C_FILES)) | \
		xargs -P $(JOBS) -I FILE clang-tidy --quiet FILE -- $(ALL_CPPFLAGS) -std=c11

check-shell:
	@shellcheck --external-sources $(SHELL_FILES)

check-manual:
	@mandoc -T lint -W warning man/*

check-layers: all
	@test/check-layers $(LIBRARY) $(COMMON)
