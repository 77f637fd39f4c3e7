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
static bool add_count(struct sheet *words, const struct sbcap_field *field,
                      const struct per_type *wanted, const char *unit)
{
    size_t count = 0;
    per_each(field->ie->type, &field->value, wanted, count_one, &count);
    if (count > 0) {
        sheet_add(words, ", ");
        sheet_count(words, count, unit);
    }
    return count > 0;
}

static void add_field(struct sheet *words, const struct sbcap_field *field)
{
    unsigned id = field->id;
    bool unknown =
        id == ASN1_ID_UNKNOWN_TRACKING_AREA_LIST || id == ASN1_ID_UNKNOWN_5GS_TRACKING_AREA_LIST;
    if (id == ASN1_ID_CAUSE) {
        const char *name = sbcap_cause_name((unsigned)field->value.number);
        buffer_format(&words->text, ", %s", name ? name : "unknown cause");
    } else if (id == ASN1_ID_STOP_ALL_INDICATOR) {
        sheet_add(words, ", stop all");
    } else if (id == ASN1_ID_BROADCAST_EMPTY_AREA_LIST ||
               id == ASN1_ID_BROADCAST_EMPTY_AREA_LIST_5GS) {
        add_count(words, field, field->ie->type->item, "empty node");
    } else if (!add_count(words, field, &asn1_ncgi, "NR cell") &&
               !add_count(words, field, &asn1_ecgi, "cell")) {
        add_count(words, field, &asn1_tai, unknown ? "unknown TAI" : "TAI");
        add_count(words, field, &asn1_tai_5gs, unknown ? "unknown TAI" : "TAI");
    }
}

static void describe(struct rung *rung, const struct sbcap_pdu *pdu)
{
    struct sheet words = {0};
    inspect_name(&words, pdu);
    for (size_t i = 0; i < pdu->field_count; i++) {
        const struct sbcap_field *field = &pdu->fields[i];
        if (field->fault)
            buffer_format(&words.text, ", broken %s", field->ie->name);
        else if (sbcap_field_understood(field))
            add_field(&words, field);
        rung->faulty |= field->fault != NULL;
    }
    if (pdu->fault && pdu->headed)
        sheet_add(&words, ", broken");
    rung->faulty |= pdu->fault || sbcap_pdu_number(pdu, ASN1_ID_CAUSE) > 0;
    rung->words = string_copy(buffer_string(&words.text));
    buffer_release(&words.text);
}

static void set_role(struct rung *rung, const struct sbcap_pdu *pdu)
{
    unsigned code = rung->procedure_code = pdu->procedure_code;
    if (!pdu->message) {
        rung->role = RUNG_OTHER;
    } else if (code == ASN1_CODE_WRITE_REPLACE_WARNING_INDICATION ||
               code == ASN1_CODE_STOP_WARNING_INDICATION) {
        rung->role = RUNG_INDICATION;
        rung->procedure_code = code == ASN1_CODE_STOP_WARNING_INDICATION
                                   ? ASN1_CODE_STOP_WARNING
                                   : ASN1_CODE_WRITE_REPLACE_WARNING;
    } else {
        rung->role = pdu->kind != SBCAP_INITIATING     ? RUNG_RESPONSE
                     : sbcap_response_to(pdu->message) ? RUNG_REQUEST
                                                       : RUNG_OTHER;
    }
}

/* Either side may send an Error Indication; then the MME is the one with the lower port. */
static bool is_from_mme(const struct rung *rung, const struct sighting *sighting)
{
    const struct capture_message *capture = sighting->capture;
    if (sighting->pdu->message && sighting->pdu->procedure_code != ASN1_CODE_ERROR_INDICATION)
        return rung->role != RUNG_REQUEST;
    if (!capture)
        return !record_is(sighting->record, "event", "sent");
    return capture->source.port == SBCAP_PORT || (capture->destination.port != SBCAP_PORT &&
                                                  capture->source.port < capture->destination.port);
}

static void set_origin(struct rung *rung, const struct sighting *sighting)
{
    const struct capture_message *capture = sighting->capture;
    const json_t *elapsed = json_object_get(sighting->record, "elapsed_ms");
    rung->from_mme = is_from_mme(rung, sighting);
    rung->delay_ms = json_is_number(elapsed) ? json_number_value(elapsed) : -1;
    if (!capture) {
        rung->mme = string_copy(record_string(sighting->record, "mme", "MME"));
        return;
    }
    const struct address *mme = rung->from_mme ? &capture->source : &capture->destination;
    const struct address *cbc = rung->from_mme ? &capture->destination : &capture->source;
    rung->mme = string_copy(address_format(mme).text);
    rung->ports = (uint32_t)cbc->port << 16 | mme->port;
    rung->timed = true;
    rung->time = capture->time;
}

struct rung rung_of(const struct sighting *sighting)
{
    const struct sbcap_pdu *pdu = sighting->pdu;
    struct rung rung = {.number = sighting->number};
    set_role(&rung, pdu);
    set_origin(&rung, sighting);
    describe(&rung, pdu);
    if (rung.role != RUNG_REQUEST)
        return rung;
    rung.awaits_response = true;
    rung.awaits_indication = sbcap_pdu_asks_indication(pdu);
    for (size_t i = 0; i < pdu->size; i++)
        rung.digest = (rung.digest ^ pdu->data[i]) * 0x100000001b3 + 1; /* after FNV-1a */
    return rung;
}
