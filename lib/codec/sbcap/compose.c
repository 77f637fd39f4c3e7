/* A record to a PDU. */
#include "codec/sbcap/compose.h"

#include <string.h>

#include "util/jsonl/record.h"

static bool read_message(struct sbcap_pdu *pdu, const json_t *record, struct error *error)
{
    const char *name = record_string(record, "message", "");
    const json_t *ies = json_object_get(record, "ies"), *fields = json_object_get(record, "fields");
    if (!(pdu->message = sbcap_message_named(name)))
        return fail(error, STATUS_INPUT,
                    "message: no message is called \"%.80s\"; sbcenc --list shows them", name);
    if (ies && !json_is_object(ies))
        return fail(error, STATUS_INPUT, "ies: expected an object");
    pdu->kind = pdu->message->kind;
    pdu->procedure_code = pdu->message->procedure_code;
    pdu->criticality = pdu->message->criticality;
    return fields ? compose_listed_fields(pdu, fields, ies, error)
                  : compose_usual_fields(pdu, ies, error);
}

static bool read_frame(struct sbcap_pdu *pdu, const json_t *frame, struct error *error)
{
    static const char *const members[] = {"kind", "procedure_code", "criticality",
                                          "raw",  "exact",          NULL};
    if (!compose_check_members(frame, members, error))
        return false;
    if (json_object_get(frame, "kind")) {
        int kind = per_member_number(&asn1_pdu, record_string(frame, "kind", ""));
        if (kind < 0)
            return fail(error, STATUS_INPUT,
                        "kind: expected initiating_message, successful_outcome or "
                        "unsuccessful_outcome");
        pdu->kind = (enum sbcap_kind)kind;
    }
    if (!compose_number(frame, "procedure_code", &asn1_procedure_code, &pdu->procedure_code,
                        error) ||
        !compose_number(frame, "criticality", &asn1_criticality, &pdu->criticality, error) ||
        !compose_raw(pdu, frame, &pdu->body, error))
        return false;
    if (pdu->message)
        return !pdu->body || fail(error, STATUS_INPUT, "raw: stands for \"message\"; remove one");
    return (pdu->body && json_object_get(frame, "procedure_code")) ||
           fail(error, STATUS_INPUT, "without \"message\" it needs \"procedure_code\" and \"raw\"");
}

/*
 * Replaces the PDU that begins at `start` by the octets of `exact`, provided that they are another
 * encoding of the same message.
 */
static bool use_exact(const json_t *frame, struct buffer *out, size_t start, struct error *error)
{
    struct buffer exact = {0}, usual = {0};
    struct sbcap_pdu pdu = {0};
    bool same = record_hex(frame, "exact", &exact, error);
    sbcap_pdu_decode_frame(&pdu, exact.data, exact.length);
    if (pdu.message)
        pdu.body = NULL;
    same = same && !pdu.fault && sbcap_pdu_encode(&pdu, &usual, error) &&
           usual.length == out->length - start &&
           memcmp(usual.data, out->data + start, usual.length) == 0;
    out->length = start;
    if (same)
        buffer_add(out, exact.data, exact.length);
    sbcap_pdu_release(&pdu);
    buffer_release(&exact);
    buffer_release(&usual);
    return same || fail(error, STATUS_INPUT,
                        "exact: is not the PDU that the rest of the record describes; remove it");
}

bool sbcap_encode(const json_t *record, struct buffer *out, struct error *error)
{
    const json_t *frame = json_object_get(record, "frame");
    struct sbcap_pdu pdu = {0};
    size_t start = out->length;
    bool done =
        ((frame && !json_object_get(record, "message")) || read_message(&pdu, record, error)) &&
        (!frame || read_frame(&pdu, frame, error) || fail_at(error, "frame")) &&
        sbcap_pdu_encode(&pdu, out, error);
    sbcap_pdu_release(&pdu);
    if (done && json_object_get(frame, "exact"))
        return use_exact(frame, out, start, error) || fail_at(error, "frame");
    return done;
}
