# `make conformance` runs every iteration of every case, and leaves the table of verdicts and a
# capture for each case in $(BUILD)/conformance.

.PHONY: conformance

conformance: all
	rm -rf $(BUILD)/conformance
	mkdir -p $(BUILD)/conformance
	export CONFORMANCE=$(abspath $(BUILD))/conformance; \
		$(MAKE) test TESTS=test/conformance; status=$$?; \
		test/conformance/table "$$CONFORMANCE" && exit $$status
