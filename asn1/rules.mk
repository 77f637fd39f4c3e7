# The modules become constant tables. asn1c checks them and resolves their bounds, but cannot
# parse the objects of a set: it gets the sets emptied, and the generator reads those itself.

ASN1_MODULES := $(sort $(wildcard asn1/*.asn))
ASN1_GENERATOR := asn1/parse.awk asn1/emit.awk
ASN1_OUT := $(BUILD)/gen/asn1

GENERATED_HEADERS += $(ASN1_OUT)/tables.h
LIBRARY_OBJECTS += $(BUILD)/obj/asn1/tables.o

ASN1_SETS := /^[A-Za-z0-9-]* [A-Z]* ::= {$$/,/^}/

$(ASN1_OUT)/resolved.asn: $(ASN1_MODULES)
	@mkdir -p $(@D)
	sed '$(ASN1_SETS){/::=\|^}\|\.\.\./!s/.*//}' $^ >$(@D)/types.asn
	asn1c -E -F $(@D)/types.asn >$@
	sed -n '$(ASN1_SETS)p' $^ >>$@

$(ASN1_OUT)/tables.h $(ASN1_OUT)/tables.c: $(ASN1_OUT)/tables.%: $(ASN1_OUT)/resolved.asn \
		$(ASN1_GENERATOR)
	LC_ALL=C awk -v output=$* $(ASN1_GENERATOR:%=-f %) $< >$@

$(BUILD)/obj/asn1/tables.o: $(ASN1_OUT)/tables.c $(ASN1_OUT)/tables.h
	@mkdir -p $(@D)
	$(COMPILE)
