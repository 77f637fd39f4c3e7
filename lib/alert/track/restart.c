/* PWS Restart and PWS Failure Indications: cells that come and go by themselves. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "alert/plan/routes.h"
#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/jsonl/cells.h"

/* Beside NR cells, a PWS-IWF fills the mandatory LTE IEs with zeros. Returns whether they are NR.
 */
static bool read_cells(struct cell_ids *cells, const json_t *ies, const char *lte, const char *nr)
{
    bool is_nr = json_object_get(ies, nr) != NULL;
    cell_ids_read(cells, json_object_get(ies, is_nr ? nr : lte), is_nr);
    cells->count = sort_unique(cells->ids, cells->count);
    return is_nr;
}

static void log_cells(struct tracker *tracker, const char *kind, const char *mme, const char *what,
                      const struct cell_ids *cells)
{
    if (cells->count == 0)
        return;
    json_t *members = json_pack(
        "{ss so sI so}", "mme", mme, "message",
        json_sprintf("%zu %s %s", cells->count, cells->count == 1 ? "cell" : "cells", what),
        "cells", (json_int_t)cells->count, "cell_list", cell_list_new(cells->ids, cells->count));
    ledger_log(tracker->ledger, kind, &(struct subject){0}, members);
    json_decref(members);
}

/* Jansson keeps an object's members in the order of their making, so the oldest is first. */
static void forget_restarts(json_t *restarts, int64_t before)
{
    void *oldest;
    while ((oldest = json_object_iter(restarts)) &&
           record_integer(json_object_iter_value(oldest), "at", 0) <= before)
        json_object_deln(restarts, json_object_iter_key(oldest), sizeof(cell_id));
}

/* A second indication within the window is another MME's copy. From the same MME, it may not be. */
static void sort_out(struct tracker *tracker, const char *mme, const struct cell_ids *cells,
                     struct cell_ids *fresh, struct cell_ids *doubtful)
{
    int64_t now = clock_steady_ms();
    forget_restarts(tracker->restarts, now - tracker->config->restart_window_ms);
    json_t *restart = json_pack("{sI ss}", "at", (json_int_t)now, "mme", mme);
    for (size_t i = 0; i < cells->count; i++) {
        const char *key = (const char *)&cells->ids[i];
        const json_t *earlier = json_object_getn(tracker->restarts, key, sizeof(cell_id));
        if (record_is(earlier, "mme", mme))
            cell_ids_add(doubtful, cells->ids[i]);
        if (earlier)
            continue;
        cell_ids_add(fresh, cells->ids[i]);
        json_object_setn_nocheck(tracker->restarts, key, sizeof(cell_id), restart);
    }
    json_decref(restart);
}

static bool concerns(const struct broadcast *broadcast, const struct cell_ids *cells)
{
    for (size_t i = 0; i < cells->count; i++)
        if (broadcast_cell(broadcast, cells->ids[i]))
            return true;
    return cells->count > 0 && broadcast_is_network_wide(broadcast);
}

static void reload(struct tracker *tracker, struct broadcast *broadcast, const char *mme,
                   const struct cell_ids *cells, json_t *follow_up)
{
    if (!concerns(broadcast, cells))
        return;
    struct named_cells named = {cells->ids, cells->count,
                                route_to_peer(broadcast, tracker->config, mme)};
    track_broadcast(tracker, broadcast->id);
    if (named.route != ROUTE_NONE && broadcast_restarted_in(broadcast, &named) > 0) {
        record_set_integer(follow_up, "broadcast", broadcast->id);
        ledger_add_follow_up(tracker->ledger, follow_up);
    }
}

static json_t *follow_up_new(json_t *ies, const struct cell_ids *cells, bool nr)
{
    json_t *gnb = json_object_get(ies, "global_gnb_id");
    json_t *node = !nr   ? json_incref(json_object_get(ies, "global_enb_id"))
                   : gnb ? json_pack("{sO}", "gnb", gnb)
                         : NULL;
    return json_pack(
        "{so sb so* sO*}", "cells", cell_list_new(cells->ids, cells->count), "nr", nr, "node", node,
        "tais", json_object_get(ies, nr ? "list_of_5gs_tai_for_restart" : "list_of_tais_restart"));
}

void track_restart(struct tracker *tracker, const char *mme, json_t *ies)
{
    struct cell_ids cells = {0}, fresh = {0}, doubtful = {0};
    bool nr = read_cells(&cells, ies, "restarted_cell_list", "restarted_cell_list_nr");
    sort_out(tracker, mme, &cells, &fresh, &doubtful);
    log_cells(tracker, "restart", mme, fresh.count ? "restarted" : "restarted, as is known already",
              fresh.count ? &fresh : &cells);

    json_t *follow_up = follow_up_new(ies, &fresh, nr);
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = ledger_broadcast(tracker->ledger, live.items[i]);
        reload(tracker, broadcast, mme, &fresh, follow_up);
        if (broadcast_recheck(broadcast,
                              &(struct named_cells){doubtful.ids, doubtful.count, ROUTE_NONE}))
            track_retry_later(tracker, broadcast);
    }
    json_decref(follow_up);
    free(live.items);
    free(cells.ids);
    free(fresh.ids);
    free(doubtful.ids);
}

void track_failure(struct tracker *tracker, const char *mme, json_t *ies)
{
    struct cell_ids cells = {0};
    read_cells(&cells, ies, "failed_cell_list", "failed_cell_list_nr");
    log_cells(tracker, "failure", mme, "failed", &cells);
    /* Their next restart is a new one, however soon it comes. */
    for (size_t i = 0; i < cells.count; i++)
        json_object_deln(tracker->restarts, (const char *)&cells.ids[i], sizeof(cell_id));
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = ledger_broadcast(tracker->ledger, live.items[i]);
        struct named_cells named = {cells.ids, cells.count, broadcast_route(broadcast, mme)};
        struct cell_ids failed_cells = {0};
        broadcast_failed_in(broadcast, &named, &failed_cells);
        if (failed_cells.count > 0)
            raise_failed_cells(tracker, track_broadcast(tracker, broadcast->id), mme, "pws_failure",
                               "a PWS Failure Indication named them", &failed_cells);
        free(failed_cells.ids);
    }
    free(live.items);
    free(cells.ids);
}
