BENCHES += bench-scale

.PHONY: bench-scale
bench-scale: all
	PATH=$(abspath $(BUILD))/bin:$$PATH python3 -B bench/scale/run.py $(BUILD)/bench/scale
