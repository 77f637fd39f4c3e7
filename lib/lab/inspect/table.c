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
    struct printout *printout;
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
    struct printout *printout = table->printout;
    const char *name = sbcap_ie_name(id);
    printout_digits(printout, id, ID_WIDTH, ' ');
    printout_add(printout, "  ");
    printout_column(printout, name ? name : "unknown", table->name_width);
    printout_style(printout, use && use->criticality != criticality ? STYLE_FAULT : STYLE_FAINT);
    printout_column(printout, sbcap_criticality_name(criticality), CRITICALITY_WIDTH);
    printout_style(printout, STYLE_FAINT);
    printout_column(printout,
                    !use             ? "-"
                    : use->mandatory ? "mandatory"
                                     : "optional",
                    PRESENCE_WIDTH);
    printout_style(printout, STYLE_PLAIN);
}

static void add_note(struct printout *printout, const char *note)
{
    printout_line(printout, INDENT);
    printout_style(printout, STYLE_FAULT);
    printout_add(printout, note);
}

static void add_row(const struct table *table, const struct sbcap_field *field)
{
    struct printout *printout = table->printout;
    start_row(table, field->id, field->criticality, field->use);
    if (field->ie && !field->fault)
        show_field(printout, table->pdu, field, INDENT);
    else if (field->ie && field->value.present)
        show_value(printout, field->ie->type, &field->value, INDENT);
    else
        show_octets(printout, field->octets->data, field->octets->size);
    if (field->fault) {
        printout_line(printout, INDENT);
        inspect_fault(printout, table->pdu, field);
    }
    if (field->repeated || field->misordered)
        add_note(printout, field->repeated ? "repeated" : "out of order");
    if (field->ie && !field->use)
        add_note(printout, "does not belong here");
    if (field->has_additions)
        add_note(printout, "has additions of a later release");
    printout_line(printout, 0);
}

static void add_rows(struct printout *printout, const struct sbcap_pdu *pdu)
{
    const struct sbcap_use *uses = pdu->message->uses, *end = uses + pdu->message->use_count;
    struct table table = {printout, pdu, LEAST_NAME_WIDTH + GAP};
    for (size_t i = 0; i < pdu->field_count; i++)
        widen(&table, pdu->fields[i].ie);
    for (const struct sbcap_use *use = uses; use < end; use++)
        if (use->mandatory)
            widen(&table, use->ie);

    printout_style(printout, STYLE_FAINT);
    printout_add(printout, "  Id  ");
    printout_column(printout, "IE", table.name_width);
    printout_add(printout, "Criticality  Presence   Value");
    printout_line(printout, 0);
    for (size_t i = 0; i < pdu->field_count; i++)
        add_row(&table, &pdu->fields[i]);
    for (const struct sbcap_use *use = uses; use < end; use++) {
        if (!is_missing(pdu, use))
            continue;
        start_row(&table, use->ie->id, use->criticality, use);
        printout_style(printout, STYLE_FAULT);
        printout_add(printout, "missing");
        printout_line(printout, 0);
    }
}

void inspect_table(struct printout *printout, const struct observed_pdu *observed)
{
    const struct sbcap_pdu *pdu = observed->pdu;
    inspect_heading(printout, observed);
    if (pdu->message) {
        add_rows(printout, pdu);
    } else if (pdu->size > 0) {
        printout_add(printout, "  ");
        show_octets(printout, pdu->data, pdu->size);
        printout_line(printout, 0);
    }
    if (pdu->fault) {
        printout_add(printout, "  ");
        inspect_fault(printout, pdu, NULL);
        printout_line(printout, 0);
    }
    printout_line(printout, 0);
}
