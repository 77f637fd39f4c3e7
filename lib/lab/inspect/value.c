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

void show_octets(struct sheet *sheet, const uint8_t *data, size_t size)
{
    size_t shown = sheet->all || size <= SHOWN_OCTETS ? size : SHOWN_OCTETS;
    buffer_add_hex(&sheet->text, data, shown);
    if (shown == size && size > 0)
        return;
    sheet_add(sheet, size ? "... (" : "(");
    sheet_count(sheet, size, "octet");
    sheet_add(sheet, ")");
}

static void show_number(struct sheet *sheet, const struct per_type *type,
                        const struct per_value *value)
{
    const char *name = per_value_name(type, value->number);
    if (type->kind == PER_ENUMERATED)
        sheet_add(sheet, name);
    else if (type->kind == PER_OCTETS)
        sheet_hex(sheet, value->number, type->field.width / 4U);
    else
        sheet_number(sheet, value->number);
    if (type->kind == PER_BITS && !type->plain)
        buffer_format(&sheet->text, " in %u bits", value->count);
    if (type == &asn1_ie_id)
        name = sbcap_ie_name((unsigned)value->number);
    if (type == &asn1_procedure_code) {
        const struct sbcap_message *message =
            sbcap_message_of(SBCAP_INITIATING, (unsigned)value->number);
        name = message ? message->name : NULL;
    }
    if (name && type->kind == PER_INTEGER)
        buffer_format(&sheet->text, " (%s)", name);
}

static void show_place(struct sheet *sheet, const struct per_type *type,
                       const struct per_value *value)
{
    uint64_t number = value->items[1].number;
    char *text = sheet_room(sheet, IDENT_TEXT_SIZE);
    sheet->text.length += sbcap_place_format(text, value->items[0].number, number);
    sheet_ink(sheet, INK_MEANING);
    if (type == &asn1_ecgi) {
        sheet_add(sheet, " (eNB ");
        sheet_number(sheet, number >> LOCAL_CELL_BITS);
        sheet_add(sheet, ", cell ");
        sheet_number(sheet, number % (1 << LOCAL_CELL_BITS));
    } else {
        sheet_add(sheet, type == &asn1_ncgi ? " (NR cell 0x" : " (TAC 0x");
        sheet_hex(sheet, number, type->members[1].type->field.width / 4U);
    }
    sheet_add(sheet, ")");
    sheet_ink(sheet, INK_PLAIN);
}

/* Lists start lines of their own, and what stands between them shares one. */
static void show_members(struct sheet *sheet, const struct per_type *type,
                         const struct per_value *value, size_t from, size_t indent)
{
    bool first = from == 0;
    for (size_t i = from; i < value->count; i++) {
        const struct per_member *member = &type->members[i];
        if (!per_at(value, i))
            continue;
        bool list = member->type->kind == PER_LIST;
        if (list && (!first || member->optional))
            sheet_line(sheet, indent);
        else if (!first)
            sheet_add(sheet, ", ");
        sheet_add(sheet, member->name);
        sheet_add(sheet, list ? ": " : " ");
        show_value(sheet, member->type, &value->items[i], indent + STEP);
        first = false;
    }
    if (first)
        sheet_add(sheet, "(empty)");
}

static bool is_cell_report(const struct per_type *type)
{
    return type->kind == PER_SEQUENCE &&
           (type->members[0].type == &asn1_ecgi || type->members[0].type == &asn1_ncgi);
}

static void show_sequence(struct sheet *sheet, const struct per_type *type,
                          const struct per_value *value, size_t indent)
{
    size_t shown = 0;
    if (sbcap_form_of(type) == FORM_PLACE && per_at(value, 1)) {
        show_place(sheet, type, value);
        shown = 2;
    } else if (is_cell_report(type) && per_at(value, 0)) {
        show_value(sheet, type->members[0].type, value->items, indent);
        shown = 1;
    }
    show_members(sheet, type, value, shown, indent);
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

static void show_list(struct sheet *sheet, const struct per_type *item,
                      const struct per_value *list, size_t indent)
{
    const char *unit = unit_of(item);
    size_t shown = sheet->all || list->count <= SHOWN_ITEMS ? list->count : SHOWN_ITEMS / 2;
    sheet_count(sheet, list->count, unit);
    if (list->count > SHOWN_ITEMS && strcmp(unit, "cell") == 0) {
        sheet_add(sheet, " of ");
        sheet_count(sheet, count_enbs(item, list), "eNB");
    }
    for (size_t i = 0; i < shown; i++) {
        sheet_line(sheet, indent);
        show_value(sheet, item, &list->items[i], indent + STEP);
    }
    if (shown == list->count)
        return;
    sheet_line(sheet, indent);
    sheet_ink(sheet, INK_FAINT);
    sheet_add(sheet, "... and ");
    sheet_number(sheet, list->count - shown);
    sheet_add(sheet, " more (--all shows them)");
}

void show_value(struct sheet *sheet, const struct per_type *type, const struct per_value *value,
                size_t indent)
{
    char text[IDENT_TEXT_SIZE];
    if (!value->present) {
        sheet_add(sheet, "?");
    } else if (type == &asn1_plmn) {
        sheet_add_part(sheet, text, sbcap_plmn_format(text, value->number));
    } else if (type->kind == PER_SEQUENCE) {
        show_sequence(sheet, type, value, indent);
    } else if (type->kind == PER_CHOICE) {
        const struct per_member *member = &type->members[value->count];
        if (member->type->kind != PER_LIST) { /* a list says itself what it has */
            sheet_add(sheet, member->name);
            sheet_add(sheet, " ");
        }
        show_value(sheet, member->type, value->items, indent);
    } else if (type->kind == PER_LIST) {
        show_list(sheet, type->item, value, indent);
    } else if (type->kind == PER_OPEN) {
        show_octets(sheet, value->open->data, value->open->size);
    } else if (type->kind == PER_OCTETS && !type->plain) {
        show_octets(sheet, value->octets, value->count);
    } else {
        show_number(sheet, type, value);
    }
}
