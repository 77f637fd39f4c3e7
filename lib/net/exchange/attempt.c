/* The life of a request: sending, trying again, and moving on to the next MME. */
#include "net/exchange/state.h"
#include "util/base/clock.h"
#include "util/jsonl/record.h"

enum {
    LEAST_TIMEOUT_MS = 10
};

void request_end(struct request *request, enum status status)
{
    struct exchange *exchange = request->exchange;
    request->stage = STAGE_ENDED;
    order_leave(request, status == STATUS_DONE);
    exchange->expects_indications |= status == STATUS_DONE && request->summary.asks_indication;
    if (status > exchange->status)
        exchange->status = status;
}

static json_t *new_event(const struct request *request, const char *kind)
{
    return event_new(kind, request->target->peer, request->members);
}

static const struct target *last_target(const struct request *request)
{
    return &request->targets[request->target_count - 1];
}

/* Takes the event over. */
static void move_on(struct request *request, json_t *event, enum status status)
{
    response_forgo(request, NO_CAUSE);
    bool final = request->target == last_target(request);
    if (final)
        json_object_set_new(event, "final", json_true());
    else
        record_set_string(event, "next", request->target[1].peer->name);
    event_emit(request->exchange, event);
    if (final) {
        request_end(request, status);
        return;
    }
    request->target++;
    request->tries = 0;
    request->stage = STAGE_DUE;
}

static void report_unreachable(struct request *request, const struct error *why)
{
    json_t *event = new_event(request, "unreachable");
    record_set_string(event, "reason", why->text);
    move_on(request, event, why->status);
}

/* How many time-outs of this MME the request has already waited through in its lane. */
static unsigned silences_seen(const struct request *request)
{
    const struct lane *lane = request->target->lane;
    return lane && request->arrival < lane->silent_before ? lane->silences : 0;
}

/* Each request of a queue behind a silent MME gets half the time, so that the sum is bounded. */
static int64_t timeout_ms(const struct request *request)
{
    int64_t timeout = request->exchange->timeout_ms;
    for (unsigned left = silences_seen(request); left > 0 && timeout / 2 >= LEAST_TIMEOUT_MS;
         left--)
        timeout /= 2;
    return timeout;
}

static bool has_better_target(const struct request *request)
{
    for (const struct target *other = request->target + 1; other <= last_target(request); other++)
        if (other->peer->up && other->lane->silences == 0)
            return true;
    return false;
}

static void report_sent(struct request *request)
{
    record_set_integer(request->members, "attempt", ++request->attempts);
    event_note_pdu(request->target->peer, true, SBCAP_PPID, request->pdu.data, request->pdu.length);
    if (!request->numbered)
        return;
    json_t *event = new_event(request, "sent");
    record_set_hex(event, "sent_pdu", request->pdu.data, request->pdu.length);
    event_emit(request->exchange, event);
}

static void transmit(struct request *request)
{
    struct peer *peer = request->target->peer;
    struct error error = {0};
    if (!link_can_carry(peer->link, request->pdu.length, &error)) {
        report_unreachable(request, &error);
        return;
    }
    link_send(peer->link, SBCAP_PPID, request->pdu.data, request->pdu.length);
    report_sent(request);
    if (!request->summary.expects_response) {
        request_end(request, STATUS_DONE);
        return;
    }
    request->last_sent_at = clock_steady_ms();
    if (request->tries++ == 0)
        response_await(request);
    request->unanswered++;
    request->sending = ++request->exchange->sendings;
    request->epoch = peer->epoch;
    request->deadline = request->last_sent_at + timeout_ms(request);
    request->stage = STAGE_SENT;
}

/* A failure that came while the request was queued stands for its own attempt. */
static bool has_just_failed(const struct peer *peer, const struct request *request)
{
    return peer->failed_at != NEVER && request->arrival < peer->failed_before &&
           clock_steady_ms() - peer->failed_at < patience_ms(request->exchange);
}

static void try_target(struct request *request)
{
    static const struct error SILENT = {STATUS_NETWORK, "it did not answer the request before"};
    struct peer *peer = request->target->peer;
    if (request->tries == 0 && silences_seen(request) > 0 && has_better_target(request)) {
        report_unreachable(request, &SILENT);
    } else if (peer->up) {
        transmit(request);
    } else if (has_just_failed(peer, request)) {
        report_unreachable(request, &peer->trouble);
    } else {
        peer_demand(peer);
        request->epoch = peer->epoch;
        request->stage = STAGE_CONNECTING;
    }
}

static bool may_retry(const struct request *request)
{
    return request->tries <= request->exchange->retries;
}

static void lose_association(struct request *request)
{
    request->unanswered = 0;
    response_decide(request, true);
    if (request->stage == STAGE_ENDED)
        return;
    if (may_retry(request))
        request->stage = STAGE_DUE;
    else
        report_unreachable(request, &request->target->peer->trouble);
}

/* An MME that is still answering what was sent earlier is busy, not silent. */
static bool extend_deadline(struct request *request)
{
    const struct peer *peer = request->target->peer;
    int64_t deadline = peer->answered_at + request->exchange->timeout_ms;
    if (peer->answered_sending >= request->sending || peer->answered_at <= request->last_sent_at ||
        deadline <= request->deadline)
        return false;
    request->deadline = deadline;
    return true;
}

static void time_out(struct request *request)
{
    struct lane *lane = request->target->lane;
    if (extend_deadline(request))
        return;
    if (request->held_count > 0) {
        response_decide(request, false);
    } else if (may_retry(request)) {
        request->stage = STAGE_DUE;
    } else {
        lane->silences = silences_seen(request) + 1;
        lane->silent_before = request->exchange->arrivals;
        move_on(request, new_event(request, "timeout"), STATUS_NETWORK);
    }
}

static void take_turn(struct request *request)
{
    if (request->permitted) {
        request->stage = STAGE_DUE;
        return;
    }
    event_emit(request->exchange, new_event(request, "withheld"));
    request_end(request, STATUS_NETWORK);
}

/* False where the request has to wait, or has ended. */
static bool step(struct request *request)
{
    const struct peer *peer = request->target->peer;
    enum stage stage = request->stage;
    if (stage == STAGE_NEW)
        take_turn(request);
    else if (stage == STAGE_DUE || (stage == STAGE_CONNECTING && peer->up))
        try_target(request);
    else if (stage == STAGE_CONNECTING && request->epoch != peer->epoch)
        report_unreachable(request, &peer->trouble);
    else if (stage == STAGE_SENT && request->epoch != peer->epoch)
        lose_association(request);
    else if (stage == STAGE_SENT && is_overdue(request->exchange, request->deadline))
        time_out(request);
    else
        return false;
    return true;
}

void request_advance(struct request *request)
{
    while (step(request))
        continue;
}
