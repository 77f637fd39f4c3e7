# The C tests: one program, built with cmocka. `make test` runs it before the bats files.

.PHONY: test-unit

UNIT := $(BUILD)/test/unit
TEST_PRODUCTS += $(UNIT)

$(UNIT): $(call objects,test/unit/*.c) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) -lcmocka

test-unit: $(UNIT)
	CMOCKA_MESSAGE_OUTPUT=TAP $(UNIT) lib/alert/rules/README.md

test: $(if $(filter test test/ test/unit test/unit/,$(TESTS)),test-unit)
