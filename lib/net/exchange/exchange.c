#include <stdlib.h>

#include "net/exchange/state.h"
#include "util/base/clock.h"
#include "util/base/memory.h"

struct exchange *exchange_new(const struct exchange_options *options)
{
    struct exchange *exchange = memory_zeroed(1, sizeof *exchange);
    exchange->options = *options;
    exchange->loop = link_loop_new();
    exchange->owed.limit = EXCHANGE_REMEMBER_OWED;
    exchange->settled.limit = EXCHANGE_REMEMBER_SETTLED;
    TAILQ_INIT(&exchange->peers);
    TAILQ_INIT(&exchange->requests);
    TAILQ_INIT(&exchange->active);
    TAILQ_INIT(&exchange->owed.lanes);
    TAILQ_INIT(&exchange->settled.lanes);
    return exchange;
}

static void remove_request(struct exchange *exchange, struct request *request)
{
    TAILQ_REMOVE(&exchange->requests, request, entry);
    if (request->obstacles == 0)
        TAILQ_REMOVE(&exchange->active, request, active_entry);
    exchange->request_count--;
    exchange->request_bytes -= request->pdu.length;
    request_free(request);
}

void exchange_free(struct exchange *exchange, int linger_ms)
{
    while (!TAILQ_EMPTY(&exchange->requests))
        remove_request(exchange, TAILQ_FIRST(&exchange->requests));
    while (!TAILQ_EMPTY(&exchange->peers))
        peer_free(TAILQ_FIRST(&exchange->peers));
    link_loop_free(exchange->loop, linger_ms);
    free(exchange->accepted);
    free(exchange);
}

/* One that ends may put others last in the list, so the pass reaches them too. */
static void advance_from(struct exchange *exchange, struct request *first)
{
    for (struct request *request = first, *next; request; request = next) {
        request_advance(request);
        next = TAILQ_NEXT(request, active_entry);
        if (request->stage == STAGE_ENDED)
            remove_request(exchange, request);
    }
}

bool exchange_submit(struct exchange *exchange, const json_t *record, struct error *error)
{
    struct request *request = request_new(exchange, record, error);
    if (!request)
        return false;
    order_enter(request);
    TAILQ_INSERT_TAIL(&exchange->requests, request, entry);
    exchange->request_count++;
    exchange->request_bytes += request->pdu.length;
    if (request->obstacles == 0)
        advance_from(exchange, request);
    return true;
}

static int shorten_wait(const struct exchange *exchange, int timeout_ms)
{
    int64_t wake_at = timeout_ms < 0 ? NEVER : exchange->looked_at + timeout_ms;
    const struct request *request;
    TAILQ_FOREACH(request, &exchange->active, active_entry) {
        /* A new configuration may have taken its association away. */
        if (request->epoch != request->target->peer->epoch)
            return 0;
        if (request->stage == STAGE_SENT)
            wake_at = earlier(wake_at, request->deadline);
    }
    const struct peer *peer;
    TAILQ_FOREACH(peer, &exchange->peers, entry)
        wake_at = earlier(wake_at, peer_wake_time(peer));
    if (wake_at == NEVER)
        return -1;
    int64_t left = wake_at - exchange->looked_at;
    return left < 0 ? 0 : left > INT32_MAX ? INT32_MAX : (int)left;
}

static void take_link_event(const struct link_event *event)
{
    struct peer *peer = event->context;
    if (event->kind == LINK_UP) {
        peer_came_up(peer);
    } else if (event->kind == LINK_DOWN) {
        peer_went_down(peer, event->reason, event->local_fault);
    } else {
        event_note_pdu(peer, false, event->ppid, event->data, event->size);
        response_take(peer, event->data, event->size);
    }
}

void exchange_run(struct exchange *exchange, struct pollfd *own, size_t count, int timeout_ms)
{
    exchange->looked_at = clock_steady_ms();
    link_wait(exchange->loop, own, count, shorten_wait(exchange, timeout_ms));
    for (struct link_event event; link_next(exchange->loop, &event);)
        take_link_event(&event);
    for (struct peer *peer = TAILQ_FIRST(&exchange->peers), *next; peer; peer = next) {
        next = TAILQ_NEXT(peer, entry);
        peer_tend(peer);
    }
    advance_from(exchange, TAILQ_FIRST(&exchange->active));
}

bool exchange_is_idle(const struct exchange *exchange)
{
    return exchange->request_count == 0;
}

bool exchange_is_full(const struct exchange *exchange)
{
    return exchange->request_count >= EXCHANGE_MAX_REQUESTS ||
           exchange->request_bytes >= EXCHANGE_MAX_BYTES;
}

bool exchange_is_listening(const struct exchange *exchange)
{
    const struct peer *peer;
    TAILQ_FOREACH(peer, &exchange->peers, entry)
        if (peer->up)
            return true;
    return exchange->options.hold;
}

bool exchange_expects_indications(const struct exchange *exchange)
{
    return exchange->expects_indications;
}

enum status exchange_status(const struct exchange *exchange)
{
    return exchange->status;
}
