/* When it is a request's turn: after those that it names, and after those before it in its lanes.
 */
#include "base/memory.h"
#include "exchange/state.h"
#include "record/record.h"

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

static bool follows(const struct request *request, const struct request *other)
{
    const json_t *after = json_object_get(request->members, "after");
    for (size_t i = 0; other->numbered && i < json_array_size(after); i++)
        if (json_integer_value(json_array_get(after, i)) == other->number)
            return true;
    return false;
}

static void await_earlier(struct request *request)
{
    struct exchange *exchange = request->exchange;
    const json_t *after = json_object_get(request->members, "after");
    if (json_array_size(after) == 0)
        return;
    for (size_t i = 0; i < json_array_size(after); i++) {
        json_int_t number = json_integer_value(json_array_get(after, i));
        request->permitted |= *slot_of(exchange, number) - 1 == number;
    }
    struct request *other;
    TAILQ_FOREACH(other, &exchange->requests, entry)
    {
        if (follows(request, other)) {
            other->has_followers = true;
            request->awaited++;
        }
    }
}

void order_enter(struct request *request)
{
    request->arrival = request->exchange->arrivals++;
    request->permitted = !record_flag(request->members, "if_accepted");
    await_earlier(request);
    if (request->numbered)
        *slot_of(request->exchange, request->number) = 0;
    for (size_t i = 0; request->summary.expects_response && i < request->target_count; i++)
        lane_join(&request->targets[i], &request->summary);
}

bool order_is_due(const struct request *request)
{
    for (size_t i = 0; i < request->target_count; i++) {
        const struct target *target = &request->targets[i];
        if (target->lane && target->lane->serving != target->ticket)
            return false;
    }
    return request->awaited == 0;
}

void order_leave(struct request *request, bool accepted)
{
    for (size_t i = 0; i < request->target_count; i++)
        if (request->targets[i].lane)
            lane_leave(request->targets[i].lane);
    if (accepted && request->numbered)
        *slot_of(request->exchange, request->number) = request->number + 1;
    if (!request->has_followers)
        return;
    for (struct request *later = request; (later = TAILQ_NEXT(later, entry));) {
        if (follows(later, request)) {
            later->awaited--;
            later->permitted |= accepted;
        }
    }
}
