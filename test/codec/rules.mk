# Erlang's ASN.1 compiler takes the modules whole, which makes its codec a judge of ours.

ERLANG_OUT := $(BUILD)/erlang
TEST_PRODUCTS += $(ERLANG_OUT)/SBcAP.beam

$(ERLANG_OUT)/SBcAP.beam: $(ASN1_MODULES)
	@mkdir -p $(@D)
	cp $^ $(@D)
	printf '%s\n' $(notdir $^) >$(@D)/SBcAP.set.asn
	cd $(@D) && erlc -bper SBcAP.set.asn
