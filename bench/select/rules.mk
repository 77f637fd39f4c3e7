BENCHES += bench-select

.PHONY: bench-select
bench-select: $(BUILD)/bin/cellmap
	python3 -B bench/select/run.py $(BUILD)/bin/cellmap $(BUILD)/bench/select
