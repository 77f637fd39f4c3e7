#include "codec/sbcap/form.h"

static json_t *octets_to_json(const struct per_type *type, const struct per_value *value)
{
    struct buffer hex = {0};
    if (type->plain)
        buffer_format(&hex, "%0*jx", type->field.width / 4, (uintmax_t)value->number);
    else
        buffer_add_hex(&hex, value->octets, value->count);
    json_t *json = json_stringn_nocheck(buffer_string(&hex), hex.length);
    buffer_release(&hex);
    return json;
}

static json_t *number_to_json(const struct per_type *type, const struct per_value *value)
{
    json_int_t number = (json_int_t)value->number;
    if (type->kind == PER_BITS && !type->plain)
        return json_pack("{si sI}", "bits", (int)value->count, "value", number);
    const char *name = per_value_name(type, value->number);
    return name ? json_string_nocheck(name) : json_integer(number);
}

static void set_member(json_t *object, const struct per_member *member,
                       const struct per_value *value, bool *odd)
{
    if (value && member->type != &asn1_extensions)
        json_object_set_new_nocheck(object, member->name,
                                    sbcap_value_to_json(member->type, value, odd));
}

static json_t *usual_to_json(const struct per_type *type, const struct per_value *value, bool *odd)
{
    json_t *json;
    switch (type->kind) {
    case PER_SEQUENCE:
        json = json_object();
        for (size_t i = 0; i < value->count; i++)
            set_member(json, &type->members[i], per_at(value, i), odd);
        return json;
    case PER_CHOICE:
        set_member(json = json_object(), &type->members[value->count], value->items, odd);
        return json;
    case PER_LIST:
        json = json_array();
        for (size_t i = 0; i < value->count; i++)
            json_array_append_new(json, sbcap_value_to_json(type->item, &value->items[i], odd));
        return json;
    case PER_OCTETS:
        return octets_to_json(type, value);
    default:
        return number_to_json(type, value);
    }
}

json_t *sbcap_value_to_json(const struct per_type *type, const struct per_value *value, bool *odd)
{
    char text[IDENT_TEXT_SIZE];
    switch (sbcap_form_of(type)) {
    case FORM_FLAG:
        return json_true();
    case FORM_PLMN:
        *odd |= !sbcap_plmn_is_decimal(value->number);
        return json_stringn_nocheck(text, sbcap_plmn_format(text, value->number));
    case FORM_PLACE:
        *odd |= !sbcap_plmn_is_decimal(value->items[0].number);
        return json_stringn_nocheck(
            text, sbcap_place_format(text, value->items[0].number, value->items[1].number));
    case FORM_WRAPPER:
        return sbcap_value_to_json(type->members[0].type, value->items, odd);
    default:
        return usual_to_json(type, value, odd);
    }
}
