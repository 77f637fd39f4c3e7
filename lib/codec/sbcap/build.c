/* A struct sbcap_pdu to octets. */
#include "codec/sbcap/pdu.h"

/* A frame and a field alike are a number, a criticality and an open type. */
static struct per_value envelope(struct arena *arena, unsigned number, unsigned criticality,
                                 const struct per_open *content)
{
    const struct per_value members[] = {
        per_number(number),
        per_number(criticality),
        {.present = true, .open = arena_copy(arena, content, sizeof *content)},
    };
    return per_items(arena_copy(arena, members, sizeof members), 3);
}

static struct per_value container(struct sbcap_pdu *pdu, bool extension)
{
    struct per_value *items = arena_take(&pdu->arena, pdu->field_count * sizeof *items);
    size_t count = 0;
    for (size_t i = 0; i < pdu->field_count; i++) {
        const struct sbcap_field *field = &pdu->fields[i];
        if (field->extension != extension)
            continue;
        const struct per_open content = field->octets ? *field->octets
                                                      : (struct per_open){.type = field->ie->type,
                                                                          .value = field->value,
                                                                          .name = field->ie->name};
        items[count++] = envelope(&pdu->arena, field->id, field->criticality, &content);
    }
    return extension && count == 0 ? (struct per_value){0} : per_items(items, count);
}

static struct per_open message(struct sbcap_pdu *pdu)
{
    const struct per_value containers[] = {container(pdu, false), container(pdu, true)};
    return (struct per_open){
        .type = pdu->message->type,
        .value = per_items(arena_copy(&pdu->arena, containers, sizeof containers), 2),
        .name = pdu->message->name,
    };
}

bool sbcap_pdu_encode(struct sbcap_pdu *pdu, struct buffer *out, struct error *error)
{
    const struct per_open body = pdu->body ? *pdu->body : message(pdu);
    struct per_value head = envelope(&pdu->arena, pdu->procedure_code, pdu->criticality, &body);
    const struct per_value frame = per_items(&head, pdu->kind);
    struct per_fault fault;
    if (per_encode(&asn1_pdu, &frame, out, &fault))
        return true;
    struct buffer path = {0};
    per_path_add(&path, &fault.path);
    error_set(error, STATUS_INPUT, "%s: %s", buffer_string(&path), fault.reason);
    buffer_release(&path);
    return false;
}
