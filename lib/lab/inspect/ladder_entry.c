/* What a ladder keeps of a PDU. */
#include "codec/sbcap/form.h"
#include "lab/inspect/ladder.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

static bool count_one(void *count, const struct per_value *value)
{
    (void)value;
    ++*(size_t *)count;
    return true;
}

/* How many of `wanted` the field holds, if any. */
static bool add_count(struct printout *label, const struct sbcap_field *field,
                      const struct per_type *wanted, const char *unit)
{
    size_t count = 0;
    per_each(field->ie->type, &field->value, wanted, count_one, &count);
    if (count > 0) {
        printout_add(label, ", ");
        printout_count(label, count, unit);
    }
    return count > 0;
}

static void add_field(struct printout *label, const struct sbcap_field *field)
{
    unsigned id = field->id;
    bool unknown =
        id == ASN1_ID_UNKNOWN_TRACKING_AREA_LIST || id == ASN1_ID_UNKNOWN_5GS_TRACKING_AREA_LIST;
    if (id == ASN1_ID_CAUSE) {
        const char *name = sbcap_cause_name((unsigned)field->value.number);
        buffer_format(&label->text, ", %s", name ? name : "unknown cause");
    } else if (id == ASN1_ID_STOP_ALL_INDICATOR) {
        printout_add(label, ", stop all");
    } else if (id == ASN1_ID_BROADCAST_EMPTY_AREA_LIST ||
               id == ASN1_ID_BROADCAST_EMPTY_AREA_LIST_5GS) {
        add_count(label, field, field->ie->type->item, "empty node");
    } else if (!add_count(label, field, &asn1_ncgi, "NR cell") &&
               !add_count(label, field, &asn1_ecgi, "cell")) {
        add_count(label, field, &asn1_tai, unknown ? "unknown TAI" : "TAI");
        add_count(label, field, &asn1_tai_5gs, unknown ? "unknown TAI" : "TAI");
    }
}

static void describe(struct ladder_entry *entry, const struct sbcap_pdu *pdu)
{
    struct printout label = {0};
    inspect_name(&label, pdu);
    for (size_t i = 0; i < pdu->field_count; i++) {
        const struct sbcap_field *field = &pdu->fields[i];
        if (field->fault)
            buffer_format(&label.text, ", broken %s", field->ie->name);
        else if (sbcap_field_understood(field))
            add_field(&label, field);
        entry->faulty |= field->fault != NULL;
    }
    if (pdu->fault && pdu->headed)
        printout_add(&label, ", broken");
    entry->faulty |= pdu->fault || sbcap_pdu_number(pdu, ASN1_ID_CAUSE) > 0;
    entry->label = string_copy(buffer_string(&label.text));
    buffer_release(&label.text);
}

static void set_role(struct ladder_entry *entry, const struct sbcap_pdu *pdu)
{
    unsigned code = entry->procedure_code = pdu->procedure_code;
    if (!pdu->message) {
        entry->role = LADDER_OTHER;
    } else if (code == ASN1_CODE_WRITE_REPLACE_WARNING_INDICATION ||
               code == ASN1_CODE_STOP_WARNING_INDICATION) {
        entry->role = LADDER_INDICATION;
        entry->procedure_code = code == ASN1_CODE_STOP_WARNING_INDICATION
                                    ? ASN1_CODE_STOP_WARNING
                                    : ASN1_CODE_WRITE_REPLACE_WARNING;
    } else {
        entry->role = pdu->kind != SBCAP_INITIATING     ? LADDER_RESPONSE
                      : sbcap_response_to(pdu->message) ? LADDER_REQUEST
                                                        : LADDER_OTHER;
    }
}

/* Either side may send an Error Indication; then the MME is the one with the lower port. */
static bool is_from_mme(const struct ladder_entry *entry, const struct observed_pdu *observed)
{
    const struct capture_message *capture = observed->capture;
    if (observed->pdu->message && observed->pdu->procedure_code != ASN1_CODE_ERROR_INDICATION)
        return entry->role != LADDER_REQUEST;
    if (!capture)
        return !record_is(observed->record, "event", "sent");
    return capture->source.port == SBCAP_PORT || (capture->destination.port != SBCAP_PORT &&
                                                  capture->source.port < capture->destination.port);
}

static void set_origin(struct ladder_entry *entry, const struct observed_pdu *observed)
{
    const struct capture_message *capture = observed->capture;
    const json_t *elapsed = json_object_get(observed->record, "elapsed_ms");
    entry->from_mme = is_from_mme(entry, observed);
    entry->delay_ms = json_is_number(elapsed) ? json_number_value(elapsed) : -1;
    if (!capture) {
        entry->mme = string_copy(record_string(observed->record, "mme", "MME"));
        return;
    }
    const struct address *mme = entry->from_mme ? &capture->source : &capture->destination;
    const struct address *cbc = entry->from_mme ? &capture->destination : &capture->source;
    entry->mme = string_copy(address_format(mme).text);
    entry->ports = (uint32_t)cbc->port << 16 | mme->port;
    entry->timed = true;
    entry->time = capture->time;
}

struct ladder_entry ladder_entry_of(const struct observed_pdu *observed)
{
    const struct sbcap_pdu *pdu = observed->pdu;
    struct ladder_entry entry = {.number = observed->number};
    set_role(&entry, pdu);
    set_origin(&entry, observed);
    describe(&entry, pdu);
    if (entry.role != LADDER_REQUEST)
        return entry;
    entry.awaits_response = true;
    entry.awaits_indication = sbcap_pdu_asks_indication(pdu);
    for (size_t i = 0; i < pdu->size; i++)
        entry.digest = (entry.digest ^ pdu->data[i]) * 0x100000001b3 + 1; /* after FNV-1a */
    return entry;
}
