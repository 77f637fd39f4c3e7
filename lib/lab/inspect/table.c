#include "lab/inspect/inspect.h"
#include "lab/inspect/value.h"

enum {
    ID_WIDTH = 4,
    LEAST_NAME_WIDTH = 18,
    CRITICALITY_WIDTH = 13,
    PRESENCE_WIDTH = 11,
    GAP = 2,
    INDENT = 8,
};

struct table {
    struct sheet *sheet;
    const struct sbcap_pdu *pdu;
    size_t name_width;
};

/* Where the frame is broken, nobody can tell what is missing. */
static bool is_missing(const struct sbcap_pdu *pdu, const struct sbcap_use *use)
{
    return use->mandatory && !pdu->fault && !sbcap_pdu_field(pdu, use->ie->id);
}

static void widen(struct table *table, const struct sbcap_ie *ie)
{
    size_t width = (ie ? strlen(ie->name) : 0) + GAP;
    if (width > table->name_width)
        table->name_width = width;
}

static void start_row(const struct table *table, unsigned id, unsigned criticality,
                      const struct sbcap_use *use)
{
    struct sheet *sheet = table->sheet;
    const char *name = sbcap_ie_name(id);
    sheet_digits(sheet, id, ID_WIDTH, ' ');
    sheet_add(sheet, "  ");
    sheet_column(sheet, name ? name : "unknown", table->name_width);
    sheet_ink(sheet, use && use->criticality != criticality ? INK_FAULT : INK_FAINT);
    sheet_column(sheet, sbcap_criticality_name(criticality), CRITICALITY_WIDTH);
    sheet_ink(sheet, INK_FAINT);
    sheet_column(sheet, !use ? "-" : use->mandatory ? "mandatory" : "optional", PRESENCE_WIDTH);
    sheet_ink(sheet, INK_PLAIN);
}

static void add_note(struct sheet *sheet, const char *note)
{
    sheet_line(sheet, INDENT);
    sheet_ink(sheet, INK_FAULT);
    sheet_add(sheet, note);
}

static void add_row(const struct table *table, const struct sbcap_field *field)
{
    struct sheet *sheet = table->sheet;
    start_row(table, field->id, field->criticality, field->use);
    if (field->ie && !field->fault)
        show_field(sheet, table->pdu, field, INDENT);
    else if (field->ie && field->value.present)
        show_value(sheet, field->ie->type, &field->value, INDENT);
    else
        show_octets(sheet, field->octets->data, field->octets->size);
    if (field->fault) {
        sheet_line(sheet, INDENT);
        inspect_fault(sheet, table->pdu, field);
    }
    if (field->repeated || field->misordered)
        add_note(sheet, field->repeated ? "repeated" : "out of order");
    if (field->ie && !field->use)
        add_note(sheet, "does not belong here");
    if (field->has_additions)
        add_note(sheet, "has additions of a later release");
    sheet_line(sheet, 0);
}

static void add_rows(struct sheet *sheet, const struct sbcap_pdu *pdu)
{
    const struct sbcap_use *uses = pdu->message->uses, *end = uses + pdu->message->use_count;
    struct table table = {sheet, pdu, LEAST_NAME_WIDTH + GAP};
    for (size_t i = 0; i < pdu->field_count; i++)
        widen(&table, pdu->fields[i].ie);
    for (const struct sbcap_use *use = uses; use < end; use++)
        if (use->mandatory)
            widen(&table, use->ie);

    sheet_ink(sheet, INK_FAINT);
    sheet_add(sheet, "  Id  ");
    sheet_column(sheet, "IE", table.name_width);
    sheet_add(sheet, "Criticality  Presence   Value");
    sheet_line(sheet, 0);
    for (size_t i = 0; i < pdu->field_count; i++)
        add_row(&table, &pdu->fields[i]);
    for (const struct sbcap_use *use = uses; use < end; use++) {
        if (!is_missing(pdu, use))
            continue;
        start_row(&table, use->ie->id, use->criticality, use);
        sheet_ink(sheet, INK_FAULT);
        sheet_add(sheet, "missing");
        sheet_line(sheet, 0);
    }
}

void inspect_table(struct sheet *sheet, const struct sighting *sighting)
{
    const struct sbcap_pdu *pdu = sighting->pdu;
    inspect_heading(sheet, sighting);
    if (pdu->message) {
        add_rows(sheet, pdu);
    } else if (pdu->size > 0) {
        sheet_add(sheet, "  ");
        show_octets(sheet, pdu->data, pdu->size);
        sheet_line(sheet, 0);
    }
    if (pdu->fault) {
        sheet_add(sheet, "  ");
        inspect_fault(sheet, pdu, NULL);
        sheet_line(sheet, 0);
    }
    sheet_line(sheet, 0);
}
