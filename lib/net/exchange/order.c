/* When it is a request's turn: after those that it names, and after those before it in its lanes.
 */
#include "net/exchange/state.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

/*
 * An accepted request leaves its number, plus one, in a slot that a later number takes over. The
 * ledger counts up, so that keeps the latest ones.
 */
static json_int_t *slot_of(struct exchange *exchange, json_int_t number)
{
    if (!exchange->accepted)
        exchange->accepted = memory_zeroed(EXCHANGE_AFTER_WINDOW, sizeof *exchange->accepted);
    return &exchange->accepted[number % EXCHANGE_AFTER_WINDOW];
}

static void follow(struct request *request, json_int_t number)
{
    request->permitted |= *slot_of(request->exchange, number) - 1 == number;
    struct request *other;
    TAILQ_FOREACH(other, &request->exchange->requests, entry) {
        if (other->number != number || !other->numbered)
            continue;
        other->followers = memory_grow(other->followers, other->follower_count, sizeof request);
        other->followers[other->follower_count++] = request;
        request->obstacles++;
    }
}

static void activate_if_free(struct request *request)
{
    if (request->obstacles == 0)
        TAILQ_INSERT_TAIL(&request->exchange->active, request, active_entry);
}

void order_enter(struct request *request)
{
    request->arrival = request->exchange->arrivals++;
    request->permitted = !record_flag(request->members, "if_accepted");
    const json_t *after = json_object_get(request->members, "after");
    for (size_t i = 0; i < json_array_size(after); i++)
        follow(request, json_integer_value(json_array_get(after, i)));
    if (request->numbered)
        *slot_of(request->exchange, request->number) = 0;
    for (size_t i = 0; request->summary.expects_response && i < request->target_count; i++)
        request->obstacles += !lane_join(&request->targets[i], &request->summary);
    activate_if_free(request);
}

static void remove_obstacle(struct request *request)
{
    request->obstacles--;
    activate_if_free(request);
}

void order_leave(struct request *request, bool accepted)
{
    for (size_t i = 0; request->summary.expects_response && i < request->target_count; i++) {
        struct request *next = lane_leave(request->targets[i].lane);
        if (next)
            remove_obstacle(next);
    }
    if (accepted && request->numbered)
        *slot_of(request->exchange, request->number) = request->number + 1;
    for (size_t i = 0; i < request->follower_count; i++) {
        request->followers[i]->permitted |= accepted;
        remove_obstacle(request->followers[i]);
    }
}
