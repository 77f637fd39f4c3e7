/*
 * Whose response is this? It names only the procedure, the identifier and the serial number.
 *
 * A request that was sent twice or timed out leaves the MME owing responses, which look like the
 * one to the next request of the lane. That request is sent at once all the same, but the
 * responses are held until there are more than were owed, or until its own would have come.
 */
#include <stdlib.h>

#include "net/exchange/state.h"
#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

enum {
    /* A response is taken as lost after this many times the patience. */
    DEBT_LIFE = 2,
};

static struct trace *trace_of(const struct request *request)
{
    return &request->target->lane->traces[request->summary.procedure_code];
}

void response_await(struct request *request)
{
    struct trace *trace = trace_of(request);
    request->first_sent_at = request->last_sent_at;
    request->unanswered = 0;
    request->target->lane->sent = request;
    if (trace->epoch != request->target->peer->epoch || trace->owed_until < request->last_sent_at)
        trace->owed = 0;
}

void response_forgo(struct request *request, int cause)
{
    struct lane *lane = request->target->lane;
    if (!lane || lane->sent != request)
        return;
    lane->sent = NULL;
    struct trace *trace = trace_of(request);
    json_decref(trace->members);
    *trace = (struct trace){
        .members = json_incref(request->members),
        .sent_at = request->first_sent_at,
        .cause = cause,
        .owed = trace->owed + request->unanswered,
        .owed_until = request->last_sent_at + DEBT_LIFE * patience_ms(request->exchange),
        .epoch = request->epoch,
    };
}

static json_t *new_event(const char *kind, const struct peer *peer, json_t *members,
                         const struct response *response)
{
    json_t *event = event_new(kind, peer, members);
    record_set_hex(event, "pdu", response->pdu.data, response->pdu.length);
    return event;
}

static void report_received(const struct peer *peer, const struct response *response)
{
    event_emit(peer->exchange, new_event("received", peer, NULL, response));
}

static void report_late(const struct peer *peer, struct trace *trace,
                        const struct response *response)
{
    json_t *event = new_event("response", peer, trace->members, response);
    record_set_integer(event, "elapsed_ms", response->at - trace->sent_at);
    json_object_set_new(event, "late", json_true());
    event_emit(peer->exchange, event);
    trace->owed -= trace->owed > 0;
    if (trace->cause == NO_CAUSE)
        trace->cause = response->cause;
}

static void report_answer(struct request *request, const struct response *response)
{
    struct peer *peer = request->target->peer;
    json_t *event = new_event("response", peer, request->members, response);
    record_set_integer(event, "elapsed_ms", response->at - request->first_sent_at);
    event_emit(request->exchange, event);
    peer->answered_at = response->at;
    peer->answered_sending = request->sending;
    request->unanswered -= request->unanswered > 0;
    response_forgo(request, response->cause);
    request_end(request,
                response->cause == ASN1_CAUSE_MESSAGE_ACCEPTED ? STATUS_DONE : STATUS_NETWORK);
}

/* Whether the MME might say this to a repeat of the earlier request. */
static bool fits_repeat(const struct trace *trace, int cause)
{
    if (trace->cause == ASN1_CAUSE_MESSAGE_ACCEPTED &&
        (cause == ASN1_CAUSE_MESSAGE_REFERENCE_ALREADY_USED ||
         cause == ASN1_CAUSE_VALID_MESSAGE_NOT_IDENTIFIED))
        return true;
    return trace->cause != NO_CAUSE && cause == trace->cause;
}

/* Which of the held responses is the request's own. In doubt it is the refusal. */
static const struct response *choose(const struct request *request)
{
    const struct trace *trace = trace_of(request);
    size_t others = request->held_count - 1;
    if (trace->cause == NO_CAUSE && others == trace->owed)
        return &request->held[others]; /* all are there, and only their order can tell */
    const struct response *chosen = NULL;
    for (size_t i = 0; i < request->held_count; i++) {
        const struct response *response = &request->held[i];
        if (others > 0 && fits_repeat(trace, response->cause))
            others--;
        else if (!chosen || response->cause != ASN1_CAUSE_MESSAGE_ACCEPTED ||
                 chosen->cause == ASN1_CAUSE_MESSAGE_ACCEPTED)
            chosen = response;
    }
    return chosen;
}

void response_decide(struct request *request, bool association_lost)
{
    const struct peer *peer = request->target->peer;
    struct trace *trace = trace_of(request);
    const struct response *own = request->held_count > 0 ? choose(request) : NULL;
    for (size_t i = 0; i < request->held_count; i++)
        if (&request->held[i] != own)
            report_late(peer, trace, &request->held[i]);
    trace->owed = 0;
    if (own && association_lost && own->cause == ASN1_CAUSE_MESSAGE_ACCEPTED)
        report_received(peer, own); /* it may be anybody's, and no other will come to tell */
    else if (own)
        report_answer(request, own);
    while (request->held_count > 0)
        buffer_release(&request->held[--request->held_count].pdu);
    free(request->held);
    request->held = NULL;
}

static void hold(struct request *request, const struct response *response)
{
    const struct trace *trace = trace_of(request);
    request->held = memory_grow(request->held, request->held_count, sizeof *request->held);
    struct response *copy = &request->held[request->held_count++];
    *copy = (struct response){.cause = response->cause, .at = response->at};
    buffer_add(&copy->pdu, response->pdu.data, response->pdu.length);
    if (request->held_count > trace->owed) {
        response_decide(request, false);
    } else if (request->held_count == 1) {
        /* If this one is the earlier request's, the MME is so slow that ours takes as long. */
        int64_t delay = response->at - trace->sent_at;
        request->deadline = request->first_sent_at + delay + request->exchange->timeout_ms;
    }
}

/* TS 29.168 clause 4.5: a response that cannot be used means that the procedure has failed. */
static int judge(const struct buffer *pdu, const struct sbcap_summary *summary)
{
    json_t *decoded = json_object();
    bool usable = sbcap_decode(pdu->data, pdu->length, decoded) ||
                  record_flag(json_object_get(decoded, "fault"), "usable");
    json_decref(decoded);
    return usable && summary->kind == SBCAP_SUCCESSFUL ? summary->cause : NO_CAUSE;
}

static bool may_be_equal(int a, int b)
{
    return a == b || a < 0 || b < 0;
}

/* Where the request or the response lacks half of the pair, there may be only one candidate. */
static struct request *guess_request(const struct peer *peer, const struct sbcap_summary *summary)
{
    struct request *request, *found = NULL;
    TAILQ_FOREACH(request, &peer->exchange->active, active_entry) {
        const struct sbcap_summary *sent = &request->summary;
        if (request->stage != STAGE_SENT || request->target->peer != peer ||
            sent->procedure_code != summary->procedure_code ||
            !may_be_equal(sent->message_identifier, summary->message_identifier) ||
            !may_be_equal(sent->serial_number, summary->serial_number))
            continue;
        if (found)
            return NULL;
        found = request;
    }
    return found;
}

static void match(struct peer *peer, const struct sbcap_summary *summary,
                  const struct response *response)
{
    struct lane *lane = lane_find(peer, summary);
    struct request *request = lane ? lane->sent : guess_request(peer, summary);
    if (lane)
        lane->silences = 0;
    if (request && request->summary.procedure_code == summary->procedure_code)
        hold(request, response);
    else if (lane && lane->traces[summary->procedure_code].members)
        report_late(peer, &lane->traces[summary->procedure_code], response);
    else
        report_received(peer, response);
}

void response_take(struct peer *peer, const uint8_t *pdu, size_t size)
{
    struct response response = {.pdu = {(uint8_t *)pdu, size, size}, .at = clock_steady_ms()};
    struct sbcap_summary summary;
    if (!sbcap_peek(pdu, size, &summary) || summary.kind == SBCAP_INITIATING ||
        summary.procedure_code >= ANSWERED_PROCEDURES) {
        report_received(peer, &response);
        return;
    }
    response.cause = judge(&response.pdu, &summary);
    match(peer, &summary, &response);
}
