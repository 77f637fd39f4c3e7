#include "lab/inspect/value.h"

#include <stdlib.h>

#include "codec/sbcap/form.h"
#include "util/base/memory.h"

enum {
    SHOWN_ITEMS = 8,
    SHOWN_OCTETS = 24,
    LOCAL_CELL_BITS = ECI_BITS - MACRO_ENB_BITS,
    STEP = 2,
};

void show_octets(struct printout *printout, const uint8_t *data, size_t size)
{
    size_t shown = printout->all || size <= SHOWN_OCTETS ? size : SHOWN_OCTETS;
    buffer_add_hex(&printout->text, data, shown);
    if (shown == size && size > 0)
        return;
    printout_add(printout, size ? "... (" : "(");
    printout_count(printout, size, "octet");
    printout_add(printout, ")");
}

static void show_number(struct printout *printout, const struct per_type *type,
                        const struct per_value *value)
{
    const char *name = per_value_name(type, value->number);
    if (type->kind == PER_ENUMERATED)
        printout_add(printout, name);
    else if (type->kind == PER_OCTETS)
        printout_hex(printout, value->number, type->field.width / 4U);
    else
        printout_number(printout, value->number);
    if (type->kind == PER_BITS && !type->plain)
        buffer_format(&printout->text, " in %u bits", value->count);
    if (type == &asn1_ie_id)
        name = sbcap_ie_name((unsigned)value->number);
    if (type == &asn1_procedure_code) {
        const struct sbcap_message *message =
            sbcap_message_of(SBCAP_INITIATING, (unsigned)value->number);
        name = message ? message->name : NULL;
    }
    if (name && type->kind == PER_INTEGER)
        buffer_format(&printout->text, " (%s)", name);
}

static void show_place(struct printout *printout, const struct per_type *type,
                       const struct per_value *value)
{
    uint64_t number = value->items[1].number;
    char *text = printout_room(printout, IDENT_TEXT_SIZE);
    printout->text.length += sbcap_place_format(text, value->items[0].number, number);
    printout_style(printout, STYLE_MEANING);
    if (type == &asn1_ecgi) {
        printout_add(printout, " (eNB ");
        printout_number(printout, number >> LOCAL_CELL_BITS);
        printout_add(printout, ", cell ");
        printout_number(printout, number % (1 << LOCAL_CELL_BITS));
    } else {
        printout_add(printout, type == &asn1_ncgi ? " (NR cell 0x" : " (TAC 0x");
        printout_hex(printout, number, type->members[1].type->field.width / 4U);
    }
    printout_add(printout, ")");
    printout_style(printout, STYLE_PLAIN);
}

/* Each list starts a line of its own. The members between two lists share a line. */
static void show_members(struct printout *printout, const struct per_type *type,
                         const struct per_value *value, size_t from, size_t indent)
{
    bool first = from == 0;
    for (size_t i = from; i < value->count; i++) {
        const struct per_member *member = &type->members[i];
        if (!per_at(value, i))
            continue;
        bool list = member->type->kind == PER_LIST;
        if (list && (!first || member->optional))
            printout_line(printout, indent);
        else if (!first)
            printout_add(printout, ", ");
        printout_add(printout, member->name);
        printout_add(printout, list ? ": " : " ");
        show_value(printout, member->type, &value->items[i], indent + STEP);
        first = false;
    }
    if (first)
        printout_add(printout, "(empty)");
}

static bool is_cell_report(const struct per_type *type)
{
    return type->kind == PER_SEQUENCE &&
           (type->members[0].type == &asn1_ecgi || type->members[0].type == &asn1_ncgi);
}

static void show_sequence(struct printout *printout, const struct per_type *type,
                          const struct per_value *value, size_t indent)
{
    size_t shown = 0;
    if (sbcap_form_of(type) == FORM_PLACE && per_at(value, 1)) {
        show_place(printout, type, value);
        shown = 2;
    } else if (is_cell_report(type) && per_at(value, 0)) {
        show_value(printout, type->members[0].type, value->items, indent);
        shown = 1;
    }
    show_members(printout, type, value, shown, indent);
}

static const char *unit_of(const struct per_type *item)
{
    static const struct {
        const struct per_type *type;
        const char *name;
    } units[] = {
        {&asn1_ecgi, "cell"},
        {&asn1_ncgi, "NR cell"},
        {&asn1_tai, "TAI"},
        {&asn1_tai_5gs, "TAI"},
        {&asn1_enb, "eNB"},
        {&asn1_node, "node"},
        {&asn1_emergency_area, "emergency area"},
        {&asn1_diagnosed_ie, "IE"},
    };
    if (is_cell_report(item))
        item = item->members[0].type;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (units[i].type == item)
            return units[i].name;
    return "item";
}

static size_t count_enbs(const struct per_type *item, const struct per_value *list)
{
    uint64_t *enbs = memory_resize(NULL, list->count, sizeof *enbs);
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++) {
        const struct per_value *cell = per_at(list, i);
        if (item != &asn1_ecgi)
            cell = per_at(cell, 0);
        if (per_at(cell, ASN1_ECGI_ECI))
            enbs[count++] = cell->items[ASN1_ECGI_PLMN].number << ECI_BITS |
                            cell->items[ASN1_ECGI_ECI].number >> LOCAL_CELL_BITS;
    }
    size_t distinct = sort_unique(enbs, count);
    free(enbs);
    return distinct;
}

static void show_list(struct printout *printout, const struct per_type *item,
                      const struct per_value *list, size_t indent)
{
    const char *unit = unit_of(item);
    size_t shown = printout->all || list->count <= SHOWN_ITEMS ? list->count : SHOWN_ITEMS / 2;
    printout_count(printout, list->count, unit);
    if (list->count > SHOWN_ITEMS && strcmp(unit, "cell") == 0) {
        printout_add(printout, " of ");
        printout_count(printout, count_enbs(item, list), "eNB");
    }
    for (size_t i = 0; i < shown; i++) {
        printout_line(printout, indent);
        show_value(printout, item, &list->items[i], indent + STEP);
    }
    if (shown == list->count)
        return;
    printout_line(printout, indent);
    printout_style(printout, STYLE_FAINT);
    printout_add(printout, "... and ");
    printout_number(printout, list->count - shown);
    printout_add(printout, " more (--all shows them)");
}

void show_value(struct printout *printout, const struct per_type *type,
                const struct per_value *value, size_t indent)
{
    char text[IDENT_TEXT_SIZE];
    if (!value->present) {
        printout_add(printout, "?");
    } else if (type == &asn1_plmn) {
        printout_add_part(printout, text, sbcap_plmn_format(text, value->number));
    } else if (type->kind == PER_SEQUENCE) {
        show_sequence(printout, type, value, indent);
    } else if (type->kind == PER_CHOICE) {
        const struct per_member *member = &type->members[value->count];
        if (member->type->kind != PER_LIST) { /* a list names its own items */
            printout_add(printout, member->name);
            printout_add(printout, " ");
        }
        show_value(printout, member->type, value->items, indent);
    } else if (type->kind == PER_LIST) {
        show_list(printout, type->item, value, indent);
    } else if (type->kind == PER_OPEN) {
        show_octets(printout, value->open->data, value->open->size);
    } else if (type->kind == PER_OCTETS && !type->plain) {
        show_octets(printout, value->octets, value->count);
    } else {
        show_number(printout, type, value);
    }
}
