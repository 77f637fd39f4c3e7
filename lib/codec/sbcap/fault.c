/* What the receiver of a faulty message does: TS 29.168 clause 4.5. */
#include "codec/sbcap/record.h"
#include "util/jsonl/record.h"

/* From the mildest up; the gravest fault decides. */
enum gravity {
    SOUND,
    IGNORED,
    NOTIFIED,
    REJECTED,
    FALSELY_CONSTRUCTED,
};

struct verdict {
    const struct sbcap_pdu *pdu;
    enum gravity gravity;
    /* Of the first among the gravest. */
    unsigned cause;
    unsigned ie;
    struct buffer words;

    json_t *diagnosed; /* the IEs to report, or NULL */
};

static enum gravity gravity_of(unsigned criticality)
{
    return criticality == ASN1_CRITICALITY_REJECT   ? REJECTED
           : criticality == ASN1_CRITICALITY_NOTIFY ? NOTIFIED
                                                    : IGNORED;
}

/* True where this fault now decides; then the caller puts it into `words`. */
static bool weigh(struct verdict *verdict, enum gravity gravity, unsigned cause, unsigned ie)
{
    if (gravity <= verdict->gravity)
        return false;
    verdict->gravity = gravity;
    verdict->cause =
        gravity == NOTIFIED ? ASN1_CAUSE_ABSTRACT_SYNTAX_ERROR_IGNORE_AND_NOTIFY : cause;
    verdict->ie = ie;
    verdict->words.length = 0;
    return true;
}

static void diagnose(struct verdict *verdict, unsigned criticality, unsigned id, const char *error)
{
    if (criticality == ASN1_CRITICALITY_IGNORE ||
        json_array_size(verdict->diagnosed) == asn1_diagnostics_ies.upper)
        return;
    if (!verdict->diagnosed)
        verdict->diagnosed = json_array();
    json_array_append_new(verdict->diagnosed, json_pack("{ss si ss}", "criticality",
                                                        sbcap_criticality_name(criticality), "id",
                                                        (int)id, "error", error));
}

/* An unknown IE that may be ignored is how the protocol grows, and no fault. */
static void judge_unknown(void *context, unsigned id, unsigned criticality)
{
    struct verdict *verdict = context;
    diagnose(verdict, criticality, id, "not_understood");
    if (criticality != ASN1_CRITICALITY_IGNORE &&
        weigh(verdict, gravity_of(criticality), ASN1_CAUSE_ABSTRACT_SYNTAX_ERROR_REJECT, id))
        buffer_format(&verdict->words, "IE %u is not known in this place", id);
}

static void judge_field(struct verdict *verdict, const struct sbcap_field *field)
{
    if (!field->use) {
        judge_unknown(verdict, field->id, field->criticality);
    } else if (field->repeated || field->misordered) {
        if (weigh(verdict, FALSELY_CONSTRUCTED,
                  ASN1_CAUSE_ABSTRACT_SYNTAX_ERROR_FALSELY_CONSTRUCTED_MESSAGE, field->id))
            buffer_format(&verdict->words, "%s is %s", field->ie->name,
                          field->repeated ? "repeated" : "out of order");
    } else if (field->fault) {
        diagnose(verdict, field->criticality, field->id, "not_understood");
        if (weigh(verdict, gravity_of(field->criticality), ASN1_CAUSE_PARAMETER_NOT_RECOGNISED,
                  field->id))
            sbcap_fault_add(&verdict->words, verdict->pdu, field);
    } else {
        sbcap_each_extension(field, judge_unknown, verdict);
    }
}

/* A mandatory IE that the receiver had to go on without is missing, too. */
static void judge_presence(struct verdict *verdict, const struct sbcap_use *use)
{
    const struct sbcap_field *field = sbcap_pdu_field(verdict->pdu, use->ie->id);
    if (field && (!field->fault || field->criticality == ASN1_CRITICALITY_REJECT))
        return;
    diagnose(verdict, use->criticality, use->ie->id, "missing");
    if (!weigh(verdict, gravity_of(use->criticality), ASN1_CAUSE_MISSING_MANDATORY_ELEMENT,
               use->ie->id))
        return;
    if (field)
        sbcap_fault_add(&verdict->words, verdict->pdu, field);
    else
        buffer_format(&verdict->words, "%s is mandatory, but missing", use->ie->name);
}

static void set_answer(json_t *fault, const char *message, json_t *answer)
{
    json_object_set_new(fault, "answer", answer);
    record_set_string(fault, "answer_in", message);
}

static void answer_by_error_indication(json_t *fault, const struct sbcap_pdu *pdu, unsigned cause,
                                       json_t *diagnosed)
{
    if (pdu->headed && pdu->procedure_code == ASN1_CODE_ERROR_INDICATION)
        return;
    json_t *answer = json_pack("{ss}", "cause", sbcap_cause_name(cause));
    if (!pdu->fault)
        json_object_set_new(answer, "criticality_diagnostics",
                            json_pack("{si ss ss sO*}", "procedure_code", (int)pdu->procedure_code,
                                      "triggering_message", sbcap_kind_name(pdu->kind),
                                      "procedure_criticality",
                                      sbcap_criticality_name(pdu->criticality), "ies", diagnosed));
    set_answer(fault, "error_indication", answer);
}

/* Where the request goes ahead, the response's cause is that of its outcome. */
static void answer_by_response(json_t *fault, const struct verdict *verdict,
                               const struct sbcap_message *response)
{
    json_t *answer = json_object();
    if (verdict->gravity >= REJECTED)
        record_set_string(answer, "cause", sbcap_cause_name(verdict->cause));
    if (verdict->diagnosed)
        json_object_set_new(answer, "criticality_diagnostics",
                            json_pack("{sO}", "ies", verdict->diagnosed));
    set_answer(fault, response->name, answer);
}

static void answer(json_t *fault, const struct verdict *verdict)
{
    const struct sbcap_pdu *pdu = verdict->pdu;
    if (verdict->gravity < NOTIFIED ||
        (pdu->kind != SBCAP_INITIATING && verdict->gravity > NOTIFIED))
        return;
    const struct sbcap_message *response = sbcap_response_to(pdu->message);
    if (response && sbcap_pdu_value(pdu, ASN1_ID_MESSAGE_IDENTIFIER) &&
        sbcap_pdu_value(pdu, ASN1_ID_SERIAL_NUMBER))
        answer_by_response(fault, verdict, response);
    else
        answer_by_error_indication(fault, pdu, verdict->cause, verdict->diagnosed);
}

static json_t *judge_message(const struct sbcap_pdu *pdu)
{
    struct verdict verdict = {.pdu = pdu};
    for (size_t i = 0; i < pdu->field_count; i++)
        judge_field(&verdict, &pdu->fields[i]);
    for (size_t i = 0; i < pdu->message->use_count; i++)
        if (pdu->message->uses[i].mandatory)
            judge_presence(&verdict, &pdu->message->uses[i]);
    json_t *fault = NULL;
    if (verdict.gravity != SOUND) {
        fault = json_pack("{ss si sb}", "message", buffer_string(&verdict.words), "ie",
                          (int)verdict.ie, "usable", verdict.gravity < REJECTED);
        answer(fault, &verdict);
    }
    json_decref(verdict.diagnosed);
    buffer_release(&verdict.words);
    return fault;
}

json_t *sbcap_pdu_fault(const struct sbcap_pdu *pdu)
{
    if (pdu->message && !pdu->fault)
        return judge_message(pdu);
    struct buffer words = {0};
    if (pdu->fault)
        sbcap_fault_add(&words, pdu, NULL);
    else
        buffer_format(&words, "no %s is known for procedure %u", sbcap_kind_name(pdu->kind),
                      pdu->procedure_code);
    json_t *fault = json_pack("{ss sb}", "message", buffer_string(&words), "usable", false);
    buffer_release(&words);
    if (pdu->fault)
        answer_by_error_indication(fault, pdu, ASN1_CAUSE_TRANSFER_SYNTAX_ERROR, NULL);
    else if (pdu->criticality != ASN1_CRITICALITY_IGNORE)
        answer_by_error_indication(fault, pdu, ASN1_CAUSE_UNRECOGNISED_MESSAGE, NULL);
    return fault;
}
