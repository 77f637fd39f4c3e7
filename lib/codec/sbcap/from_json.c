#include <stdarg.h>
#include <stdio.h>

#include "codec/sbcap/form.h"
#include "util/jsonl/record.h"

enum {
    QUOTE_LENGTH = 60
};

struct conversion {
    struct arena *arena;
    struct error *error;
    struct per_path path;
};

static bool convert(struct conversion *conversion, const struct per_type *type, const json_t *json,
                    struct per_value *value);

static bool refuse(struct conversion *conversion, const char *format, ...) PRINTF_LIKE(2, 3);
static bool refuse(struct conversion *conversion, const char *format, ...)
{
    char reason[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    struct buffer path = {0};
    per_path_add(&path, &conversion->path);
    error_set(conversion->error, STATUS_INPUT, "%s: %s", buffer_string(&path), reason);
    buffer_release(&path);
    return false;
}

/* Fails with "found ...; expected `wanted`", followed by the member names of `type`, if given. */
static bool expected(struct conversion *conversion, const json_t *json, const char *wanted,
                     const struct per_type *type)
{
    struct buffer found = {0}, names = {0};
    record_add_json(&found, json);
    for (size_t i = 0; type && i < type->member_count; i++)
        if (type->members[i].type != &asn1_extensions)
            buffer_format(&names, "%s %s", i ? "," : "", type->members[i].name);
    refuse(conversion, "found %.*s%s; expected %s%s", QUOTE_LENGTH, buffer_string(&found),
           found.length > QUOTE_LENGTH ? "..." : "", wanted, buffer_string(&names));
    buffer_release(&found);
    buffer_release(&names);
    return false;
}

static bool convert_step(struct conversion *conversion, const char *name, size_t index,
                         const struct per_type *type, const json_t *json, struct per_value *value)
{
    per_path_enter(&conversion->path, name, index);
    bool done = convert(conversion, type, json, value);
    conversion->path.depth--;
    return done;
}

static struct per_value *make_items(struct conversion *conversion, struct per_value *value,
                                    size_t count)
{
    *value = per_items(arena_take(conversion->arena, count * sizeof *value), count);
    return value->items;
}

/* 60.0 will do for 60. Negative for anything but a whole number from 0 up. */
static json_int_t whole_number(const json_t *json)
{
    if (json_is_integer(json))
        return json_integer_value(json);
    double real = json_is_real(json) ? json_real_value(json) : -1;
    return real >= 0 && real < 0x1p53 && real == (double)(json_int_t)real ? (json_int_t)real : -1;
}

static bool convert_number(struct conversion *conversion, const struct per_type *type,
                           const json_t *json, struct per_value *value)
{
    int named = json_is_string(json) ? per_member_number(type, json_string_value(json)) : -1;
    *value = per_number((uint64_t)(named >= 0 ? named : whole_number(json)));
    if (type->kind == PER_ENUMERATED)
        return named >= 0 || expected(conversion, json, "one of", type);
    if (named >= 0 || whole_number(json) >= 0)
        return true;
    return type->member_count ? expected(conversion, json, "a number or one of", type)
                              : expected(conversion, json, "a whole number from 0 up", NULL);
}

static bool convert_sized_bits(struct conversion *conversion, const json_t *json,
                               struct per_value *value)
{
    json_int_t bits = whole_number(json_object_get(json, "bits"));
    json_int_t number = whole_number(json_object_get(json, "value"));
    if (bits < 0 || bits > UINT32_MAX || number < 0 || json_object_size(json) != 2)
        return expected(conversion, json, "the whole numbers \"bits\" and \"value\"", NULL);
    *value = per_number((uint64_t)number);
    value->count = (uint32_t)bits;
    return true;
}

static bool convert_octets(struct conversion *conversion, const struct per_type *type,
                           const json_t *json, struct per_value *value)
{
    struct buffer octets = {0};
    bool done = (json_is_string(json) &&
                 buffer_add_unhex(&octets, json_string_value(json), json_string_length(json))) ||
                expected(conversion, json, "pairs of hex digits", NULL);
    *value = per_number(0);
    if (!type->plain) {
        value->count = (uint32_t)octets.length;
        value->octets = arena_copy(conversion->arena, octets.data, octets.length);
    } else if (done && octets.length != type->lower) {
        done = refuse(conversion, "takes %u octets, not %zu", type->lower, octets.length);
    } else {
        for (size_t i = 0; i < octets.length; i++)
            value->number = value->number << 8 | octets.data[i];
    }
    buffer_release(&octets);
    return done;
}

static bool convert_sequence(struct conversion *conversion, const struct per_type *type,
                             const json_t *json, struct per_value *value)
{
    size_t used = 0, count = 0;
    struct per_value *items = make_items(conversion, value, type->member_count);
    for (size_t i = 0; i < type->member_count; i++) {
        const struct per_member *member = &type->members[i];
        const json_t *part =
            member->type == &asn1_extensions ? NULL : json_object_get(json, member->name);
        items[i] = (struct per_value){0};
        if (!part)
            continue;
        if (!convert_step(conversion, member->name, 0, member->type, part, &items[i]))
            return false;
        used++;
        count = i + 1;
    }
    value->count = (uint32_t)count;
    return (json_is_object(json) && used == json_object_size(json)) ||
           expected(conversion, json, "an object with no other members than", type);
}

static bool convert_choice(struct conversion *conversion, const struct per_type *type,
                           const json_t *json, struct per_value *value)
{
    for (uint32_t i = 0; i < type->member_count && json_object_size(json) == 1; i++) {
        const struct per_member *member = &type->members[i];
        const json_t *part = json_object_get(json, member->name);
        if (!part)
            continue;
        struct per_value *chosen = make_items(conversion, value, 1);
        value->count = i;
        return convert_step(conversion, member->name, 0, member->type, part, chosen);
    }
    return expected(conversion, json, "an object with just one of", type);
}

static bool convert_list(struct conversion *conversion, const struct per_type *type,
                         const json_t *json, struct per_value *value)
{
    struct per_value *items = make_items(conversion, value, json_array_size(json));
    for (size_t i = 0; i < value->count; i++)
        if (!convert_step(conversion, NULL, i, type->item, json_array_get(json, i), &items[i]))
            return false;
    return json_is_array(json) || expected(conversion, json, "a list", NULL);
}

static bool convert_plmn(struct conversion *conversion, const json_t *json, struct per_value *value)
{
    plmn_id plmn;
    if (!json_is_string(json) || !plmn_parse(json_string_value(json), &plmn))
        return expected(conversion, json, "MCC-MNC, such as \"001-01\"", NULL);
    *value = per_number(sbcap_plmn_octets(plmn));
    return true;
}

static bool convert_place(struct conversion *conversion, const json_t *json,
                          struct per_value *value)
{
    plmn_id plmn;
    uint64_t number;
    if (!json_is_string(json) || !ident_parse(json_string_value(json), UINT64_MAX, &plmn, &number))
        return expected(conversion, json, "MCC-MNC-number, such as \"001-01-7\"", NULL);
    struct per_value *items = make_items(conversion, value, 2);
    items[0] = per_number(sbcap_plmn_octets(plmn));
    items[1] = per_number(number);
    return true;
}

static bool convert_usual(struct conversion *conversion, const struct per_type *type,
                          const json_t *json, struct per_value *value)
{
    switch (type->kind) {
    case PER_SEQUENCE:
        return convert_sequence(conversion, type, json, value);
    case PER_CHOICE:
        return convert_choice(conversion, type, json, value);
    case PER_LIST:
        return convert_list(conversion, type, json, value);
    case PER_OCTETS:
        return convert_octets(conversion, type, json, value);
    default:
        return type->kind == PER_BITS && !type->plain
                   ? convert_sized_bits(conversion, json, value)
                   : convert_number(conversion, type, json, value);
    }
}

static bool convert(struct conversion *conversion, const struct per_type *type, const json_t *json,
                    struct per_value *value)
{
    switch (sbcap_form_of(type)) {
    case FORM_FLAG:
        *value = per_number(ASN1_FLAG_TRUE);
        return json_is_true(json) || expected(conversion, json, "true, or no such member", NULL);
    case FORM_PLMN:
        return convert_plmn(conversion, json, value);
    case FORM_PLACE:
        return convert_place(conversion, json, value);
    case FORM_WRAPPER:
        return convert(conversion, type->members[0].type, json, make_items(conversion, value, 1));
    default:
        return convert_usual(conversion, type, json, value);
    }
}

bool sbcap_value_from_json(const struct per_type *type, const json_t *json, const char *name,
                           struct arena *arena, struct per_value *value, struct error *error)
{
    struct conversion conversion = {.arena = arena, .error = error};
    return convert_step(&conversion, name, 0, type, json, value);
}
