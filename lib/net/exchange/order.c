/*
 * Decides when a transaction may start: once those in its `after` have ended, and once it heads all
 * of its warning queues.
 */
#include "net/exchange/state.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

/*
 * `accepted` is a ring that remembers which request numbers were accepted. A slot holds the number
 * plus one, so that 0 means none. The ledger's numbers rise, so the ring keeps the latest.
 */
static json_int_t *slot_of(struct exchange *exchange, json_int_t number)
{
    if (!exchange->accepted)
        exchange->accepted = memory_zeroed(EXCHANGE_AFTER_WINDOW, sizeof *exchange->accepted);
    return &exchange->accepted[number % EXCHANGE_AFTER_WINDOW];
}

static void depend_on(struct transaction *transaction, json_int_t number)
{
    transaction->permitted |= *slot_of(transaction->exchange, number) - 1 == number;
    struct transaction *other;
    TAILQ_FOREACH(other, &transaction->exchange->transactions, entry) {
        if (other->number != number || !other->numbered)
            continue;
        other->dependents =
            memory_grow(other->dependents, other->dependent_count, sizeof transaction);
        other->dependents[other->dependent_count++] = transaction;
        transaction->blockers++;
    }
}

static void activate_if_free(struct transaction *transaction)
{
    if (transaction->blockers == 0)
        TAILQ_INSERT_TAIL(&transaction->exchange->active, transaction, active_entry);
}

void transaction_enqueue(struct transaction *transaction)
{
    transaction->arrival = transaction->exchange->arrivals++;
    transaction->permitted = !record_flag(transaction->members, "if_accepted");
    const json_t *after = json_object_get(transaction->members, "after");
    for (size_t i = 0; i < json_array_size(after); i++)
        depend_on(transaction, json_integer_value(json_array_get(after, i)));
    if (transaction->numbered)
        *slot_of(transaction->exchange, transaction->number) = 0;
    for (size_t i = 0; transaction->summary.expects_response && i < transaction->target_count; i++)
        transaction->blockers +=
            !warning_queue_join(&transaction->targets[i], &transaction->summary);
    activate_if_free(transaction);
}

static void remove_blocker(struct transaction *transaction)
{
    transaction->blockers--;
    activate_if_free(transaction);
}

void transaction_dequeue(struct transaction *transaction, bool accepted)
{
    for (size_t i = 0; transaction->summary.expects_response && i < transaction->target_count;
         i++) {
        struct transaction *next = warning_queue_leave(transaction->targets[i].queue);
        if (next)
            remove_blocker(next);
    }
    if (accepted && transaction->numbered)
        *slot_of(transaction->exchange, transaction->number) = transaction->number + 1;
    for (size_t i = 0; i < transaction->dependent_count; i++) {
        transaction->dependents[i]->permitted |= accepted;
        remove_blocker(transaction->dependents[i]);
    }
}
