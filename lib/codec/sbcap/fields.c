/* The members `ies` and `fields` of a record. */
#include <string.h>

#include "codec/sbcap/compose.h"
#include "codec/sbcap/form.h"
#include "util/jsonl/record.h"

bool compose_number(const json_t *object, const char *name, const struct per_type *type,
                    unsigned *number, struct error *error)
{
    const json_t *json = json_object_get(object, name);
    struct per_value value;
    if (!json)
        return true;
    if (!sbcap_value_from_json(type, json, name, NULL, &value, error))
        return false;
    *number = (unsigned)value.number;
    return value.number <= type->field.span ||
           fail(error, STATUS_INPUT, "%s: %ju is outside 0..%ju", name, (uintmax_t)value.number,
                (uintmax_t)type->field.span);
}

bool compose_raw(struct sbcap_pdu *pdu, const json_t *object, const struct per_open **raw,
                 struct error *error)
{
    if (!json_object_get(object, "raw"))
        return true;
    struct buffer octets = {0};
    bool done = record_hex(object, "raw", &octets, error);
    const struct per_open open = {.data = arena_copy(&pdu->arena, octets.data, octets.length),
                                  .size = octets.length};
    *raw = arena_copy(&pdu->arena, &open, sizeof open);
    buffer_release(&octets);
    return done;
}

bool compose_check_members(const json_t *object, const char *const *names, struct error *error)
{
    if (!json_is_object(object))
        return fail(error, STATUS_INPUT, "expected an object");
    const char *key;
    const json_t *value;
    json_object_foreach((json_t *)object, key, value) {
        const char *const *name = names;
        while (*name && strcmp(*name, key) != 0)
            name++;
        if (!*name)
            return fail(error, STATUS_INPUT, "%s: no such member; see sbcenc(1)", key);
    }
    return true;
}

static bool set_value(struct sbcap_pdu *pdu, struct sbcap_field *field, const json_t *json,
                      struct error *error)
{
    return sbcap_value_from_json(field->ie->type, json, field->ie->name, &pdu->arena, &field->value,
                                 error);
}

static struct sbcap_field field_of(const struct sbcap_message *message, unsigned id)
{
    const struct sbcap_use *use = sbcap_use_of(message, id);
    return (struct sbcap_field){.id = id,
                                .ie = sbcap_ie_of(id),
                                .criticality = use ? use->criticality : ASN1_CRITICALITY_REJECT,
                                .extension = use && use->extension};
}

static bool check_names(const struct sbcap_message *message, const json_t *ies, struct error *error)
{
    const char *name;
    const json_t *value;
    json_object_foreach((json_t *)ies, name, value) {
        int id = sbcap_ie_id(name);
        if (id < 0)
            return fail(error, STATUS_INPUT, "%s: no IE has this name; sbcenc --list shows them",
                        name);
        if (!sbcap_use_of(message, (unsigned)id))
            return fail(
                error, STATUS_INPUT,
                "%s: %s has no such IE; to send it all the same, list the IEs in \"fields\"", name,
                message->name);
    }
    return true;
}

bool compose_usual_fields(struct sbcap_pdu *pdu, const json_t *ies, struct error *error)
{
    const struct sbcap_message *message = pdu->message;
    const struct sbcap_use *missing = NULL;
    pdu->fields = arena_take(&pdu->arena, message->use_count * sizeof *pdu->fields);
    for (const struct sbcap_use *use = message->uses; use < message->uses + message->use_count;
         use++) {
        const json_t *json = json_object_get(ies, use->ie->name);
        if (!json && use->mandatory && !missing)
            missing = use;
        if (!json)
            continue;
        struct sbcap_field *field = &pdu->fields[pdu->field_count++];
        *field = field_of(message, use->ie->id);
        if (!set_value(pdu, field, json, error))
            return false;
    }
    if (pdu->field_count != json_object_size(ies))
        return check_names(message, ies, error);
    return !missing ||
           fail(error, STATUS_INPUT,
                "%s: this mandatory IE is missing; to leave it out, list the others in \"fields\"",
                missing->ie->name);
}

static bool read_id(const json_t *json, unsigned *id, struct error *error)
{
    json_int_t number = json_is_string(json)    ? sbcap_ie_id(json_string_value(json))
                        : json_is_integer(json) ? json_integer_value(json)
                                                : -1;
    *id = (unsigned)number;
    return (number >= 0 && number <= asn1_ie_id.upper) ||
           fail(error, STATUS_INPUT, "id: expected the name of an IE, or a number from 0 to %u",
                asn1_ie_id.upper);
}

static bool read_place(const struct sbcap_pdu *pdu, struct sbcap_field *field, const json_t *entry,
                       struct error *error)
{
    const json_t *extension = json_object_get(entry, "extension");
    if (extension && !json_is_boolean(extension))
        return fail(error, STATUS_INPUT, "extension: expected true or false");
    if (extension)
        field->extension = json_is_true(extension);
    return !field->extension || pdu->message->type->member_count > 1 ||
           fail(error, STATUS_INPUT, "extension: %s has no extensions", pdu->message->name);
}

/* An entry is an object, or just its id. Its value is its own, or else the one in `ies`. */
static bool read_field(struct sbcap_pdu *pdu, struct sbcap_field *field, const json_t *entry,
                       const json_t *ies, struct error *error)
{
    static const char *const members[] = {"id", "criticality", "extension", "value", "raw", NULL};
    bool full = json_is_object(entry);
    unsigned id;
    if ((full && !compose_check_members(entry, members, error)) ||
        !read_id(full ? json_object_get(entry, "id") : entry, &id, error))
        return false;
    *field = field_of(pdu->message, id);
    if (!compose_number(entry, "criticality", &asn1_criticality, &field->criticality, error) ||
        !read_place(pdu, field, entry, error) || !compose_raw(pdu, entry, &field->octets, error))
        return false;
    const json_t *value = json_object_get(entry, "value");
    if (field->octets)
        return !value || fail(error, STATUS_INPUT, "has both \"raw\" and \"value\"; remove one");
    if (!field->ie)
        return fail(error, STATUS_INPUT, "IE %u has no type; give its octets in \"raw\"", id);
    if (!value && !(value = json_object_get(ies, field->ie->name)))
        return fail(error, STATUS_INPUT,
                    "%s has no value; give it in \"ies\", \"value\" or \"raw\"", field->ie->name);
    return set_value(pdu, field, value, error);
}

/* Whether the raw octets decode to the member of `ies`, or do not decode at all. */
static bool raw_agrees(struct sbcap_pdu *pdu, struct sbcap_field field, const json_t *value)
{
    sbcap_field_decode(pdu, &field);
    if (field.fault)
        return true;
    bool odd = false;
    json_t *decoded = sbcap_value_to_json(field.ie->type, &field.value, &odd);
    bool same = json_equal(decoded, value);
    json_decref(decoded);
    return same;
}

/*
 * Refuses a member of `ies` that `fields` leaves out or contradicts, so that an edit to `ies` is
 * never silently lost.
 */
static bool check_carried(struct sbcap_pdu *pdu, const char *name, const json_t *value,
                          struct error *error)
{
    bool listed = false;
    for (size_t i = 0; i < pdu->field_count; i++) {
        const struct sbcap_field *field = &pdu->fields[i];
        if (!field->ie || strcmp(field->ie->name, name) != 0)
            continue;
        if (!field->octets || raw_agrees(pdu, *field, value))
            return true;
        listed = true;
    }
    return fail(error, STATUS_INPUT, "%s: %s", name,
                listed ? "\"ies\" and the \"raw\" in \"fields\" disagree; remove one of them"
                       : "is in \"ies\" but not in \"fields\"; add it there, or remove it");
}

bool compose_listed_fields(struct sbcap_pdu *pdu, const json_t *fields, const json_t *ies,
                           struct error *error)
{
    if (!json_is_array(fields))
        return fail(error, STATUS_INPUT, "fields: expected a list");
    pdu->field_count = json_array_size(fields);
    pdu->fields = arena_take(&pdu->arena, pdu->field_count * sizeof *pdu->fields);
    for (size_t i = 0; i < pdu->field_count; i++)
        if (!read_field(pdu, &pdu->fields[i], json_array_get(fields, i), ies, error))
            return fail_at(error, "fields[%zu]", i);
    const char *name;
    const json_t *value;
    json_object_foreach((json_t *)ies, name, value)
        if (!check_carried(pdu, name, value, error))
            return false;
    return true;
}
