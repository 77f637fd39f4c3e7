.PHONY: bench-codec

BENCHES += bench-codec

$(BUILD)/bench/library: $(BUILD)/obj/bench/codec/library.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK)

bench-codec: all $(BUILD)/bench/library $(ERLANG_OUT)/SBcAP.beam
	@BUILD=$(abspath $(BUILD)) bench/codec/run.py
