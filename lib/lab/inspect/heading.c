/* What the views say about a PDU as a whole. */
#include "lab/inspect/inspect.h"
#include "util/jsonl/record.h"

void inspect_name(struct sheet *sheet, const struct sbcap_pdu *pdu)
{
    sheet_add(sheet, pdu->message  ? pdu->message->name
                     : pdu->headed ? "unknown procedure"
                                   : "broken PDU");
}

void inspect_fault(struct sheet *sheet, const struct sbcap_pdu *pdu,
                   const struct sbcap_field *field)
{
    sheet_ink(sheet, INK_FAULT);
    sheet_add(sheet, (field ? field->fault : pdu->fault)->newer ? "not understood: " : "broken: ");
    sbcap_fault_add(&sheet->text, pdu, field);
}

static inline void add_digits(struct sheet *sheet, long number, size_t digits, const char *after)
{
    sheet_digits(sheet, (uint64_t)number, digits, '0');
    sheet_add(sheet, after);
}

void inspect_time(struct sheet *sheet, struct timespec time)
{
    struct tm parts = {0};
    gmtime_r(&time.tv_sec, &parts);
    add_digits(sheet, parts.tm_year + 1900L, 4, "-");
    add_digits(sheet, parts.tm_mon + 1, 2, "-");
    add_digits(sheet, parts.tm_mday, 2, "T");
    add_digits(sheet, parts.tm_hour, 2, ":");
    add_digits(sheet, parts.tm_min, 2, ":");
    add_digits(sheet, parts.tm_sec, 2, ".");
    add_digits(sheet, time.tv_nsec / 1000, 6, "Z");
}

/* address_format() would take an eighth of the time for a capture. */
static void add_address(struct sheet *sheet, const struct address *address)
{
    if (address->ipv6) {
        sheet_add(sheet, address_format(address).text);
        return;
    }
    for (size_t i = 0; i < 4; i++) {
        sheet_number(sheet, address->octets[i]);
        sheet_add_part(sheet, i < 3 ? "." : ":", 1);
    }
    sheet_number(sheet, address->port);
}

static void add_packet(struct sheet *sheet, const struct capture_message *capture)
{
    sheet_line(sheet, 2);
    sheet_add(sheet, "packet ");
    sheet_number(sheet, capture->frame);
    sheet_add(sheet, ", ");
    inspect_time(sheet, capture->time);
    sheet_add(sheet, ", ");
    add_address(sheet, &capture->source);
    sheet_add(sheet, " -> ");
    add_address(sheet, &capture->destination);
}

static void add_member(struct sheet *sheet, const json_t *record, const char *name,
                       const char *before)
{
    const char *text = record_string(record, name, NULL);
    if (!text)
        return;
    sheet_add(sheet, before);
    sheet_quote(sheet, text);
}

static void add_event(struct sheet *sheet, const json_t *record)
{
    const json_t *elapsed = json_object_get(record, "elapsed_ms"),
                 *up = json_object_get(record, "up");
    sheet_quote(sheet, record_string(record, "mme", "MME"));
    add_member(sheet, record, "event", ": ");
    if (up)
        sheet_add(sheet, json_is_true(up) ? " up" : " down");
    if (json_is_number(elapsed))
        buffer_format(&sheet->text, " after %g ms", json_number_value(elapsed));
    if (record_flag(record, "late"))
        sheet_add(sheet, ", late");
    add_member(sheet, record, "reason", ": ");
    add_member(sheet, record, "next", "; trying ");
}

void inspect_heading(struct sheet *sheet, const struct sighting *sighting)
{
    const struct sbcap_pdu *pdu = sighting->pdu;
    sheet_ink(sheet, INK_HEADING);
    sheet_add(sheet, "#");
    sheet_number(sheet, sighting->number);
    sheet_add(sheet, " ");
    inspect_name(sheet, pdu);
    sheet_ink(sheet, INK_PLAIN);
    sheet_add(sheet, " (");
    if (pdu->headed) {
        sheet_add(sheet, sbcap_kind_name(pdu->kind));
        sheet_add(sheet, ", procedure ");
        sheet_number(sheet, pdu->procedure_code);
        sheet_add(sheet, ", ");
        sheet_add(sheet, sbcap_criticality_name(pdu->criticality));
        sheet_add(sheet, ", ");
    }
    sheet_count(sheet, pdu->size, "octet");
    sheet_add(sheet, ")");
    if (sighting->capture)
        add_packet(sheet, sighting->capture);
    if (record_string(sighting->record, "event", NULL)) {
        sheet_line(sheet, 2);
        add_event(sheet, sighting->record);
    }
    sheet_line(sheet, 0);
}

void inspect_event(struct sheet *sheet, const json_t *record)
{
    if (record_is_refused(record)) {
        sheet_ink(sheet, INK_FAULT);
        sheet_add(sheet, "refused");
        add_member(sheet, json_object_get(record, "error"), "message", ": ");
    } else if (record_string(record, "event", NULL)) {
        sheet_ink(sheet, record_flag(record, "up") ? INK_PLAIN : INK_FAULT);
        add_event(sheet, record);
    } else {
        return;
    }
    sheet_line(sheet, 0);
    sheet_line(sheet, 0);
}
