# cap2sbc looks for the shipped profiles in ../share/cbctools/profiles, seen from where it runs.

PRODUCTS += $(patsubst %,$(BUILD)/share/cbctools/%,$(wildcard profiles/*.conf))

$(BUILD)/share/cbctools/profiles/%.conf: profiles/%.conf
	@mkdir -p $(@D)
	cp $< $@
