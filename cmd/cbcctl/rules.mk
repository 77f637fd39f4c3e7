PRODUCTS += $(BUILD)/bin/cbcctl $(patsubst examples/%,$(BUILD)/share/cbctools/%,$(wildcard examples/demo/*))

$(BUILD)/bin/cbcctl: cmd/cbcctl/cbcctl.sh Makefile
	@mkdir -p $(@D)
	sed 's/@VERSION@/$(VERSION)/' $< >$@
	chmod 755 $@

$(BUILD)/share/cbctools/demo/%: examples/demo/%
	@mkdir -p $(@D)
	cp $< $@
