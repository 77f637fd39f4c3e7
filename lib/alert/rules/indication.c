#include "alert/rules/indication.h"

#include <stdlib.h>

#include "alert/rules/split.h"
#include "util/base/memory.h"

enum {
    INDICATION_FLAGS = CELL_INDICATION_ASKED | CELL_INDICATION_AWAITED |
                       CELL_NODE_EMPTY, /* what an indication clears */
};

static bool was_network_wide(const struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast->route_count; i++)
        if (broadcast->routes[i].network_wide.request != 0)
            return true;
    return false;
}

static bool runs_network_wide(const struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast->route_count; i++) {
        const struct cell_status *network_wide = &broadcast->routes[i].network_wide;
        if (cell_has(network_wide, CELL_WANTED) && cell_may_be_on_air(network_wide))
            return true;
    }
    return false;
}

/* A network-wide broadcast also runs in cells that the table lacks. They join it when named. */
static void add_reported_cells(struct broadcast *broadcast, const struct named_cells *named)
{
    if (named->route == ROUTE_NONE || !runs_network_wide(broadcast))
        return;
    struct cell_status *cells = memory_resize(NULL, named->count, sizeof *cells);
    size_t count = 0;
    for (size_t i = 0; i < named->count; i++)
        if (cell_radio(named->ids[i]) == peer_radio(broadcast->routes[named->route].kind))
            cells[count++] = (struct cell_status){.id = named->ids[i],
                                                  .tac = TAC_NONE,
                                                  .route = named->route,
                                                  .flags = CELL_WANTED,
                                                  .state = CELL_ACTIVE};
    broadcast_add_cells(broadcast, cells, count);
    free(cells);
}

static void mark_failed(struct cell_status *cell, enum cell_failure failure,
                        struct cell_ids *failed_cells)
{
    cell_become(cell, CELL_FAILED, failure);
    cell_clear(cell, INDICATION_FLAGS | CELL_OLD_TIMING);
    cell_ids_add(failed_cells, cell->id);
}

bool broadcast_can_mean(const struct broadcast *broadcast, const struct named_cells *named)
{
    for (size_t i = 0; i < named->count; i++)
        if (!broadcast_cell(broadcast, named->ids[i]))
            return was_network_wide(broadcast);
    return true;
}

void broadcast_scheduled_in(struct broadcast *broadcast, const struct named_cells *named)
{
    add_reported_cells(broadcast, named);
    for (size_t i = 0; i < named->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, named->ids[i]);
        /* It may be older than a Cancel, a restart or a failure, and must not undo those. */
        if (!cell || !cell_has(cell, CELL_WANTED) || cell_has(cell, CELL_NEEDS_REQUEST) ||
            cell->failure == FAILURE_PWS)
            continue;
        cell_become(cell, CELL_CONFIRMED, FAILURE_NONE);
        cell_clear(cell, INDICATION_FLAGS);
    }
}

void broadcast_cancelled_in(struct broadcast *broadcast, const struct named_cells *named)
{
    for (size_t i = 0; i < named->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, named->ids[i]);
        if (!cell || cell_has(cell, CELL_WANTED | CELL_NEEDS_REQUEST))
            continue;
        cell_become(cell, CELL_STOPPED, FAILURE_NONE);
        cell_clear(cell, INDICATION_FLAGS | CELL_OLD_TIMING);
    }
}

/*
 * After a stop, an empty answer only says that the node had nothing to stop (TS 36.413 clause
 * 8.12.2.2). After a start, it says that all the node's cells failed (clause 8.12.1.2). But a peer
 * forwards a request to every node of its tracking areas, so the node may be answering another
 * request, which listed none of its cells. Where that is possible, the verdict waits.
 */
void broadcast_empty_in(struct broadcast *broadcast, bool start, cell_id first, cell_id last,
                        struct cell_ids *failed_cells)
{
    for (size_t i = broadcast_seek(broadcast, first);
         i < broadcast->cell_count && broadcast->cells[i].id <= last; i++) {
        struct cell_status *cell = &broadcast->cells[i];
        if (!cell_has(cell, CELL_INDICATION_ASKED) || cell_has(cell, CELL_WANTED) != start)
            continue;
        if (!start)
            cell_clear(cell, cell_has(cell, CELL_IN_FLIGHT) ? 0 : INDICATION_FLAGS);
        else if (cell_has(cell, CELL_IN_FLIGHT) ||
                 (cell_has(cell, CELL_SPLIT_REQUEST) && cell_has(cell, CELL_INDICATION_AWAITED)))
            cell_set(cell, CELL_NODE_EMPTY);
        else if (cell->state == CELL_ACTIVE || cell->state == CELL_UNCERTAIN)
            mark_failed(cell, FAILURE_EMPTY_NODE, failed_cells);
    }
}

/* A node answers for all its cells at once, so one confirmed cell shows that it has answered. */
static bool node_answered(const struct cell_status *first, const struct cell_status *end,
                          uint32_t request)
{
    for (const struct cell_status *cell = first; cell < end; cell++)
        if (cell->state == CELL_CONFIRMED && cell->request == request)
            return true;
    return false;
}

size_t broadcast_stop_waiting(struct broadcast *broadcast, unsigned gnb_id_bits,
                              struct cell_ids *failed_cells)
{
    struct cell_status *cells = broadcast->cells;
    size_t unheard = 0;
    /* The cells from `first` to before `end` are those of the node that has cell `i`. */
    for (size_t i = 0, first = 0, end = 0; i < broadcast->cell_count; i++) {
        for (first = i == end ? i : first; end < broadcast->cell_count; end++)
            if (cell_node(cells[end].id, gnb_id_bits) != cell_node(cells[first].id, gnb_id_bits))
                break;
        struct cell_status *cell = &cells[i];
        if (failed_cells && cell_has(cell, CELL_INDICATION_AWAITED) && cell->state == CELL_ACTIVE) {
            if (node_answered(cells + first, cells + end, cell->request))
                mark_failed(cell, FAILURE_NOT_SCHEDULED, failed_cells);
            else if (cell_has(cell, CELL_NODE_EMPTY))
                mark_failed(cell, FAILURE_EMPTY_NODE, failed_cells);
            else
                unheard++;
        }
        cell_clear(cell, CELL_INDICATION_AWAITED);
    }
    return unheard;
}

void broadcast_failed_in(struct broadcast *broadcast, const struct named_cells *named,
                         struct cell_ids *failed_cells)
{
    add_reported_cells(broadcast, named);
    for (size_t i = 0; i < named->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, named->ids[i]);
        if (cell && cell_has(cell, CELL_WANTED) && cell_may_be_on_air(cell))
            mark_failed(cell, FAILURE_PWS, failed_cells);
    }
}

/* The cell needs its start again. If it has surely lost the broadcast, it has no old timing. */
static void reload(struct cell_status *cell, enum cell_state state)
{
    cell_become(cell, state, FAILURE_NONE);
    cell_clear(cell, INDICATION_FLAGS | (state == CELL_UNSENT ? CELL_OLD_TIMING : 0));
    cell_set(cell, CELL_NEEDS_REQUEST);
}

/* A start that the peer refused is not repeated by a restart, only by the message sent again. */
static bool should_reload(const struct broadcast *broadcast, const struct cell_status *cell)
{
    return cell_has(cell, CELL_WANTED) && !broadcast->scheduled &&
           !(cell->state == CELL_FAILED && cell->failure == FAILURE_REFUSED);
}

size_t broadcast_restarted_in(struct broadcast *broadcast, const struct named_cells *named)
{
    add_reported_cells(broadcast, named);
    size_t reloads = 0;
    for (size_t i = 0; i < named->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, named->ids[i]);
        if (cell && should_reload(broadcast, cell)) {
            reload(cell, CELL_UNSENT);
            cell->route = named->route;
            reloads++;
        } else if (cell && !cell_has(cell, CELL_WANTED | CELL_IN_FLIGHT)) {
            cell_become(cell, CELL_STOPPED, FAILURE_NONE);
            cell_clear(cell, INDICATION_FLAGS | CELL_OLD_TIMING | CELL_NEEDS_REQUEST);
        }
    }
    return reloads;
}

bool broadcast_recheck(struct broadcast *broadcast, const struct named_cells *named)
{
    bool concerned = false;
    for (size_t i = 0; i < named->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, named->ids[i]);
        if (cell && should_reload(broadcast, cell)) {
            cell_set(cell, CELL_RECHECK);
            concerned = true;
        }
    }
    return concerned;
}

/* `replaced`: the cell is no longer wanted, as a newer ETWS warning takes its place for good. */
static bool displace(struct cell_status *cell, bool replaced, bool accepted)
{
    if (!cell || !cell_has(cell, CELL_WANTED) || !(replaced || cell_may_be_on_air(cell)))
        return false;
    if (!replaced) {
        reload(cell, CELL_UNCERTAIN);
        return true;
    }
    bool gone = !cell_has(cell, CELL_IN_FLIGHT) && (accepted || !cell_may_be_on_air(cell));
    cell_become(cell, gone ? CELL_STOPPED : CELL_UNCERTAIN, FAILURE_NONE);
    cell->flags = (uint16_t)((cell->flags & CELL_IN_FLIGHT) | (gone ? 0 : CELL_NEEDS_REQUEST));
    return true;
}

size_t broadcast_displace(struct broadcast *broadcast, const struct broadcast *etws,
                          const struct named_cells *named, bool accepted)
{
    if (broadcast == etws || broadcast->scheduled)
        return 0;
    bool older = broadcast->timing.starts == etws->timing.starts
                     ? broadcast->id < etws->id
                     : broadcast->timing.starts < etws->timing.starts;
    bool replaced = broadcast->content.warning_type && older;
    size_t displaced = 0;
    add_reported_cells(broadcast, named);
    for (size_t i = 0; i < named->count; i++) {
        const struct cell_status *reached = broadcast_cell(etws, named->ids[i]);
        if (reached && reached->state != CELL_FAILED)
            displaced += displace(broadcast_cell(broadcast, named->ids[i]), replaced, accepted);
    }
    if (named->count > 0 || named->route == ROUTE_NONE)
        return displaced;
    for (size_t i = 0; i < broadcast_parts(broadcast); i++)
        if (cell_in_pool(broadcast, broadcast_part(broadcast, i), named->route))
            displaced += displace(broadcast_part(broadcast, i), replaced, accepted);
    return displaced;
}

bool broadcasts_overlap(const struct broadcast *a, const struct broadcast *b)
{
    struct broadcast_summary x = broadcast_summarize(a), y = broadcast_summarize(b);
    if (x.wanted && y.wanted && (x.network_wide || y.network_wide))
        return true;
    for (size_t i = 0; i < a->cell_count; i++) {
        const struct cell_status *other = broadcast_cell(b, a->cells[i].id);
        if (other && cell_has(other, CELL_WANTED) && cell_has(&a->cells[i], CELL_WANTED))
            return true;
    }
    return false;
}
