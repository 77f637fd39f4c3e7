/* Octets to a struct sbcap_pdu. */
#include "codec/sbcap/pdu.h"

/* The three kinds of PDU have one layout, and so have all the containers. */
enum {
    PROCEDURE_CODE = ASN1_INITIATING_MESSAGE_PROCEDURE_CODE,
    CRITICALITY = ASN1_INITIATING_MESSAGE_CRITICALITY,
    MESSAGE = ASN1_INITIATING_MESSAGE_MESSAGE,
    CONTAINER_COUNT = 2,
    HEAD_SIZE = 3, /* an octet each for the kind, the procedure code and the criticality */
    TELLING_OCTETS = 16,
};

void sbcap_pdu_release(struct sbcap_pdu *pdu)
{
    arena_release(&pdu->arena);
    *pdu = (struct sbcap_pdu){0};
}

/* The fault, or NULL. */
static const struct per_fault *decode(struct sbcap_pdu *pdu, const struct per_type *type,
                                      const struct per_open *octets, struct per_value *value,
                                      struct per_decoding *decoding)
{
    decoding->arena = &pdu->arena;
    decoding->observe = NULL;
    if (per_decode(type, octets->data, octets->size, value, decoding))
        return NULL;
    return arena_copy(&pdu->arena, &decoding->fault, sizeof decoding->fault);
}

static void add_field(struct sbcap_pdu *pdu, const struct per_value *item, bool extension)
{
    if (!per_at(item, ASN1_FIELDS_ITEM_VALUE))
        return;
    struct sbcap_field *field = &pdu->fields[pdu->field_count++];
    *field = (struct sbcap_field){
        .id = (unsigned)item->items[ASN1_FIELDS_ITEM_ID].number,
        .criticality = (unsigned)item->items[ASN1_FIELDS_ITEM_CRITICALITY].number,
        .extension = extension,
        .octets = item->items[ASN1_FIELDS_ITEM_VALUE].open,
    };
    field->ie = sbcap_ie_of(field->id);
    /*
     * One IE belongs in the extension container of one indication and in the main container of the
     * other. Peers mix the two up, so it is accepted in both.
     */
    const struct sbcap_use *use = sbcap_use_of(pdu->message, field->id);
    if (use && (use->extension == extension || sbcap_container_takes(extension, field->id)))
        field->use = use;
}

static void mark_misordered(struct sbcap_pdu *pdu)
{
    bool *seen = arena_zeroed(&pdu->arena, pdu->message->use_count);
    const struct sbcap_use *furthest = pdu->message->uses;
    for (size_t i = 0; i < pdu->field_count; i++) {
        struct sbcap_field *field = &pdu->fields[i];
        if (!field->use)
            continue;
        field->repeated = seen[field->use - pdu->message->uses];
        seen[field->use - pdu->message->uses] = true;
        if (field->repeated || field->use->extension != field->extension)
            continue;
        field->misordered = field->use < furthest;
        if (!field->misordered)
            furthest = field->use;
    }
}

static void decode_message(struct sbcap_pdu *pdu)
{
    struct per_decoding decoding;
    const struct per_fault *fault =
        decode(pdu, pdu->message->type, pdu->body, &pdu->containers, &decoding);
    if (fault && !pdu->fault) {
        pdu->fault = fault;
        pdu->fault_octet = sbcap_pdu_locate(pdu, NULL, fault->bit / 8);
    }
    pdu->has_additions = decoding.skipped_additions;
    pdu->fields = arena_take(&pdu->arena, decoding.open_types * sizeof *pdu->fields);
    for (size_t c = 0; c < CONTAINER_COUNT; c++) {
        const struct per_value *container = per_at(&pdu->containers, c);
        for (size_t i = 0; container && i < container->count; i++)
            add_field(pdu, &container->items[i], c > 0);
    }
    mark_misordered(pdu);
}

void sbcap_pdu_decode_frame(struct sbcap_pdu *pdu, const uint8_t *data, size_t size)
{
    arena_reset(&pdu->arena);
    *pdu = (struct sbcap_pdu){.data = data, .size = size, .arena = pdu->arena};
    struct per_decoding decoding;
    const struct per_open whole = {.data = data, .size = size};
    if ((pdu->fault = decode(pdu, &asn1_pdu, &whole, &pdu->frame, &decoding)))
        pdu->fault_octet = pdu->fault->bit / 8;

    const struct per_value *head = per_chosen(&pdu->frame);
    if (!per_at(head, CRITICALITY))
        return;
    pdu->headed = true;
    pdu->kind = (enum sbcap_kind)pdu->frame.count;
    pdu->procedure_code = (unsigned)head->items[PROCEDURE_CODE].number;
    pdu->criticality = (unsigned)head->items[CRITICALITY].number;
    pdu->message = sbcap_message_of(pdu->kind, pdu->procedure_code);
    pdu->body = head->items[MESSAGE].open;
    if (pdu->message)
        decode_message(pdu);
}

void sbcap_field_decode(struct sbcap_pdu *pdu, struct sbcap_field *field)
{
    if (!field->ie)
        return;
    struct per_decoding decoding;
    field->fault = decode(pdu, field->ie->type, field->octets, &field->value, &decoding);
    field->has_additions = decoding.skipped_additions;
    field->has_extensions = decoding.open_types > 0;
}

void sbcap_pdu_decode(struct sbcap_pdu *pdu, const uint8_t *data, size_t size)
{
    sbcap_pdu_decode_frame(pdu, data, size);
    for (size_t i = 0; i < pdu->field_count; i++)
        sbcap_field_decode(pdu, &pdu->fields[i]);
}

bool sbcap_peek(const uint8_t *data, size_t size, struct sbcap_summary *summary)
{
    struct sbcap_pdu pdu = {0};
    sbcap_pdu_decode_frame(&pdu, data, size);
    for (size_t i = 0; i < pdu.field_count; i++)
        if (pdu.fields[i].use && pdu.fields[i].ie->type->plain)
            sbcap_field_decode(&pdu, &pdu.fields[i]);
    *summary = (struct sbcap_summary){
        .kind = pdu.kind,
        .procedure_code = pdu.procedure_code,
        .message = pdu.message ? pdu.message->name : NULL,
        .expects_response = pdu.message && sbcap_response_to(pdu.message),
        .asks_indication = sbcap_pdu_asks_indication(&pdu),
        .message_identifier = sbcap_pdu_number(&pdu, ASN1_ID_MESSAGE_IDENTIFIER),
        .serial_number = sbcap_pdu_number(&pdu, ASN1_ID_SERIAL_NUMBER),
        .cause = sbcap_pdu_number(&pdu, ASN1_ID_CAUSE),
    };
    bool headed = pdu.headed;
    sbcap_pdu_release(&pdu);
    return headed;
}

size_t sbcap_measure(const uint8_t *data, size_t size)
{
    if (size > 0 && data[0] >> 5 >= asn1_pdu.root_count)
        return SIZE_MAX;
    return per_open_end(data, size, HEAD_SIZE);
}

bool sbcap_starts_message(const uint8_t *data, size_t size)
{
    struct sbcap_pdu pdu = {0};
    sbcap_pdu_decode_frame(&pdu, data, size < TELLING_OCTETS ? size : TELLING_OCTETS);
    bool known = pdu.field_count > 0 && pdu.fields->use == pdu.message->uses;
    sbcap_pdu_release(&pdu);
    return known;
}
