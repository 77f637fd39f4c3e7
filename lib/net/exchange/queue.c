/* The lanes of each MME. Those that no request is in are kept for a while, for late responses. */
#include <search.h>
#include <stdlib.h>

#include "net/exchange/state.h"
#include "util/base/memory.h"

static uint64_t pair_of(const struct sbcap_summary *summary)
{
    return (uint64_t)(uint32_t)summary->message_identifier << 32 | (uint32_t)summary->serial_number;
}

/* A lane starts with its pair, so a bare pair serves as a key. */
static int compare(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

struct lane *lane_find(const struct peer *peer, const struct sbcap_summary *summary)
{
    struct lane **found = tfind(&(uint64_t){pair_of(summary)}, &peer->lanes, compare);
    return found ? *found : NULL;
}

static void unlist(struct lane *lane)
{
    if (!lane->list)
        return;
    TAILQ_REMOVE(&lane->list->lanes, lane, entry);
    lane->list->count--;
    lane->list = NULL;
}

static void lane_free(void *item)
{
    struct lane *lane = item;
    unlist(lane);
    for (size_t i = 0; i < ANSWERED_PROCEDURES; i++)
        json_decref(lane->traces[i].members);
    free(lane);
}

void lanes_release(struct peer *peer)
{
    tdestroy(peer->lanes, lane_free);
}

bool lane_join(struct target *target, const struct sbcap_summary *summary)
{
    struct lane *lane = lane_find(target->peer, summary);
    if (!lane) {
        lane = memory_zeroed(1, sizeof *lane);
        *lane = (struct lane){.pair = pair_of(summary), .peer = target->peer};
        STAILQ_INIT(&lane->queue);
        tsearch(lane, &target->peer->lanes, compare);
    }
    unlist(lane);
    target->lane = lane;
    STAILQ_INSERT_TAIL(&lane->queue, target, entry);
    return STAILQ_FIRST(&lane->queue) == target;
}

static void forget(struct lane *lane)
{
    tdelete(lane, &lane->peer->lanes, compare);
    lane_free(lane);
}

static void retire(struct lane *lane)
{
    const struct trace *traces = lane->traces;
    if (!traces[0].members && !traces[1].members) {
        forget(lane);
        return;
    }
    struct exchange *exchange = lane->peer->exchange;
    struct lane_list *list =
        traces[0].owed || traces[1].owed ? &exchange->owed : &exchange->settled;
    TAILQ_INSERT_TAIL(&list->lanes, lane, entry);
    lane->list = list;
    if (++list->count > list->limit)
        forget(TAILQ_FIRST(&list->lanes));
}

struct request *lane_leave(struct lane *lane)
{
    STAILQ_REMOVE_HEAD(&lane->queue, entry);
    if (!STAILQ_EMPTY(&lane->queue))
        return STAILQ_FIRST(&lane->queue)->request;
    retire(lane);
    return NULL;
}
