# `make bench` runs the benchmarks one after another. A rules.mk below adds its target to BENCHES.

.PHONY: bench

BENCHES :=
include $(wildcard bench/*/rules.mk)

bench:
	@set -e; for target in $(BENCHES); do $(MAKE) --no-print-directory $$target; done
