/* Questions about a decoded PDU. */
#include "codec/sbcap/pdu.h"

#include <string.h>

const struct sbcap_field *sbcap_pdu_field(const struct sbcap_pdu *pdu, unsigned id)
{
    for (size_t i = 0; i < pdu->field_count; i++)
        if (pdu->fields[i].id == id && pdu->fields[i].use)
            return &pdu->fields[i];
    return NULL;
}

const struct per_value *sbcap_pdu_value(const struct sbcap_pdu *pdu, unsigned id)
{
    const struct sbcap_field *field = sbcap_pdu_field(pdu, id);
    return field && !field->fault ? &field->value : NULL;
}

int sbcap_pdu_number(const struct sbcap_pdu *pdu, unsigned id)
{
    const struct per_value *value = sbcap_pdu_value(pdu, id);
    return value ? (int)value->number : -1;
}

bool sbcap_pdu_asks_indication(const struct sbcap_pdu *pdu)
{
    return sbcap_pdu_value(pdu, ASN1_ID_SEND_WRITE_REPLACE_WARNING_INDICATION) ||
           sbcap_pdu_value(pdu, ASN1_ID_SEND_STOP_WARNING_INDICATION);
}

size_t sbcap_pdu_locate(const struct sbcap_pdu *pdu, const struct sbcap_field *field, size_t octet)
{
    if (field)
        octet = per_open_locate(field->octets, pdu->body->data, pdu->body->size, octet);
    return per_open_locate(pdu->body, pdu->data, pdu->size, octet);
}

void sbcap_fault_add(struct buffer *out, const struct sbcap_pdu *pdu,
                     const struct sbcap_field *field)
{
    const struct per_fault *fault = field ? field->fault : pdu->fault;
    buffer_add_string(out, field ? field->ie->name : "pdu");
    per_path_add(out, &fault->path);
    buffer_format(out, ", octet %zu: %s",
                  field ? sbcap_pdu_locate(pdu, field, fault->bit / 8) : pdu->fault_octet,
                  fault->reason);
}

static bool encodes_otherwise(const struct per_type *type, const struct per_value *value,
                              const uint8_t *data, size_t size, size_t *octet)
{
    struct buffer again = {0};
    struct per_fault fault;
    per_encode(type, value, &again, &fault);
    bool differs = again.length != size || (size > 0 && memcmp(again.data, data, size) != 0);
    *octet = 0;
    while (differs && *octet < size && *octet < again.length && again.data[*octet] == data[*octet])
        ++*octet;
    buffer_release(&again);
    return differs;
}

bool sbcap_is_irregular(const struct sbcap_pdu *pdu, const struct sbcap_field *field, size_t *octet)
{
    if (!field && encodes_otherwise(&asn1_pdu, &pdu->frame, pdu->data, pdu->size, octet))
        return true;
    if (!pdu->message)
        return false;
    const struct per_open *open = field ? field->octets : pdu->body;
    if (!encodes_otherwise(field ? field->ie->type : pdu->message->type,
                           field ? &field->value : &pdu->containers, open->data, open->size, octet))
        return false;
    *octet = sbcap_pdu_locate(pdu, field, *octet);
    return true;
}

struct extension_visit {
    sbcap_extension_visitor *visit;
    void *context;
};

static bool visit_extension(void *context, const struct per_value *item)
{
    const struct extension_visit *visit = context;
    if (per_at(item, ASN1_EXTENSIONS_ITEM_VALUE))
        visit->visit(visit->context, (unsigned)item->items[ASN1_EXTENSIONS_ITEM_ID].number,
                     (unsigned)item->items[ASN1_EXTENSIONS_ITEM_CRITICALITY].number);
    return true;
}

void sbcap_each_extension(const struct sbcap_field *field, sbcap_extension_visitor *visit,
                          void *context)
{
    if (field->has_extensions)
        per_each(field->ie->type, &field->value, &asn1_extensions_item, visit_extension,
                 &(struct extension_visit){visit, context});
}
