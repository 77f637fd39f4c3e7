#include "alert/rules/radio.h"

#include <stdlib.h>

#include "alert/rules/split.h"
#include "util/base/memory.h"

enum {
    HEARD = CELL_ASKED | CELL_AWAITED | CELL_SUSPECT, /* what an indication clears */
};

static bool was_network_wide(const struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast->route_count; i++)
        if (broadcast->routes[i].whole.request != 0)
            return true;
    return false;
}

static bool runs_network_wide(const struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast->route_count; i++) {
        const struct cell_life *whole = &broadcast->routes[i].whole;
        if (cell_has(whole, CELL_WANTED) && cell_may_be_on_air(whole))
            return true;
    }
    return false;
}

/* A network-wide broadcast runs in cells that the table lacks, too. */
static void learn(struct broadcast *broadcast, const struct named_cells *named)
{
    if (named->route == ROUTE_NONE || !runs_network_wide(broadcast))
        return;
    struct cell_life *cells = memory_resize(NULL, named->count, sizeof *cells);
    size_t count = 0;
    for (size_t i = 0; i < named->count; i++)
        if (cell_is_nr(named->ids[i]) == broadcast->routes[named->route].nr)
            cells[count++] = (struct cell_life){.id = named->ids[i],
                                                .tac = TAC_NONE,
                                                .route = named->route,
                                                .flags = CELL_WANTED,
                                                .state = CELL_ACTIVE};
    broadcast_add_cells(broadcast, cells, count);
    free(cells);
}

static void lose(struct cell_life *cell, enum cell_failure failure, struct cell_ids *casualties)
{
    cell_become(cell, CELL_FAILED, failure);
    cell_clear(cell, HEARD | CELL_STALE);
    cell_ids_add(casualties, cell->id);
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
    learn(broadcast, named);
    for (size_t i = 0; i < named->count; i++) {
        struct cell_life *cell = broadcast_cell(broadcast, named->ids[i]);
        /* An indication may trail a later stop, or the news that the cell has lost everything. */
        if (!cell || !cell_has(cell, CELL_WANTED) || cell_has(cell, CELL_DUE) ||
            cell->failure == FAILURE_PWS)
            continue;
        cell_become(cell, CELL_CONFIRMED, FAILURE_NONE);
        cell_clear(cell, HEARD);
    }
}

void broadcast_cancelled_in(struct broadcast *broadcast, const struct named_cells *named)
{
    for (size_t i = 0; i < named->count; i++) {
        struct cell_life *cell = broadcast_cell(broadcast, named->ids[i]);
        if (!cell || cell_has(cell, CELL_WANTED | CELL_DUE))
            continue;
        cell_become(cell, CELL_STOPPED, FAILURE_NONE);
        cell_clear(cell, HEARD | CELL_STALE);
    }
}

void broadcast_empty_in(struct broadcast *broadcast, bool start, cell_id first, cell_id last,
                        struct cell_ids *casualties)
{
    for (size_t i = broadcast_seek(broadcast, first);
         i < broadcast->cell_count && broadcast->cells[i].id <= last; i++) {
        struct cell_life *cell = &broadcast->cells[i];
        if (!cell_has(cell, CELL_ASKED) || cell_has(cell, CELL_WANTED) != start)
            continue;
        if (!start) /* it only says that nothing was running */
            cell_clear(cell, cell_has(cell, CELL_BUSY) ? 0 : HEARD);
        else if (cell_has(cell, CELL_BUSY) ||
                 (cell_has(cell, CELL_SHARED) && cell_has(cell, CELL_AWAITED)))
            cell_set(cell, CELL_SUSPECT);
        else if (cell->state == CELL_ACTIVE || cell->state == CELL_UNCERTAIN)
            lose(cell, FAILURE_EMPTY_NODE, casualties);
    }
}

/* A node answers for all its cells at once, so one confirmed cell shows that it has answered. */
static bool node_answered(const struct cell_life *first, const struct cell_life *end,
                          uint32_t request)
{
    for (const struct cell_life *cell = first; cell < end; cell++)
        if (cell->state == CELL_CONFIRMED && cell->request == request)
            return true;
    return false;
}

size_t broadcast_stop_waiting(struct broadcast *broadcast, unsigned gnb_id_bits,
                              struct cell_ids *casualties)
{
    struct cell_life *cells = broadcast->cells;
    size_t unheard = 0;
    for (size_t i = 0, first = 0, end = 0; i < broadcast->cell_count; i++) {
        for (first = i == end ? i : first; end < broadcast->cell_count; end++)
            if (cell_node(cells[end].id, gnb_id_bits) != cell_node(cells[first].id, gnb_id_bits))
                break;
        struct cell_life *cell = &cells[i];
        if (casualties && cell_has(cell, CELL_AWAITED) && cell->state == CELL_ACTIVE) {
            if (node_answered(cells + first, cells + end, cell->request))
                lose(cell, FAILURE_NOT_SCHEDULED, casualties);
            else if (cell_has(cell, CELL_SUSPECT))
                lose(cell, FAILURE_EMPTY_NODE, casualties);
            else
                unheard++;
        }
        cell_clear(cell, CELL_AWAITED);
    }
    return unheard;
}

void broadcast_failed_in(struct broadcast *broadcast, const struct named_cells *named,
                         struct cell_ids *casualties)
{
    learn(broadcast, named);
    for (size_t i = 0; i < named->count; i++) {
        struct cell_life *cell = broadcast_cell(broadcast, named->ids[i]);
        if (cell && cell_has(cell, CELL_WANTED) && cell_may_be_on_air(cell))
            lose(cell, FAILURE_PWS, casualties);
    }
}

/* The cell has lost the broadcast, and with it any old timing. */
static void reload(struct cell_life *cell, enum cell_state state)
{
    cell_become(cell, state, FAILURE_NONE);
    cell_clear(cell, HEARD | (state == CELL_UNSENT ? CELL_STALE : 0));
    cell_set(cell, CELL_DUE);
}

static bool is_running(const struct broadcast *broadcast, const struct cell_life *cell)
{
    return cell_has(cell, CELL_WANTED) && !broadcast->scheduled &&
           !(cell->state == CELL_FAILED && cell->failure == FAILURE_REFUSED);
}

size_t broadcast_restarted_in(struct broadcast *broadcast, const struct named_cells *named)
{
    learn(broadcast, named);
    size_t reloads = 0;
    for (size_t i = 0; i < named->count; i++) {
        struct cell_life *cell = broadcast_cell(broadcast, named->ids[i]);
        if (cell && is_running(broadcast, cell)) {
            reload(cell, CELL_UNSENT);
            cell->route = named->route;
            reloads++;
        } else if (cell && !cell_has(cell, CELL_WANTED | CELL_BUSY)) {
            cell_become(cell, CELL_STOPPED, FAILURE_NONE);
            cell_clear(cell, HEARD | CELL_STALE | CELL_DUE);
        }
    }
    return reloads;
}

bool broadcast_recheck(struct broadcast *broadcast, const struct named_cells *named)
{
    bool concerned = false;
    for (size_t i = 0; i < named->count; i++) {
        struct cell_life *cell = broadcast_cell(broadcast, named->ids[i]);
        if (cell && is_running(broadcast, cell)) {
            cell_set(cell, CELL_RECHECK);
            concerned = true;
        }
    }
    return concerned;
}

static bool displace(struct cell_life *cell, bool replaced, bool accepted)
{
    if (!cell || !cell_has(cell, CELL_WANTED) || !(replaced || cell_may_be_on_air(cell)))
        return false;
    if (!replaced) {
        reload(cell, CELL_UNCERTAIN);
        return true;
    }
    bool gone = !cell_has(cell, CELL_BUSY) && (accepted || !cell_may_be_on_air(cell));
    cell_become(cell, gone ? CELL_STOPPED : CELL_UNCERTAIN, FAILURE_NONE);
    cell->flags = (uint16_t)((cell->flags & CELL_BUSY) | (gone ? 0 : CELL_DUE));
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
    learn(broadcast, named);
    for (size_t i = 0; i < named->count; i++) {
        const struct cell_life *reached = broadcast_cell(etws, named->ids[i]);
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
    struct survey x = broadcast_survey(a), y = broadcast_survey(b);
    if (x.wanted && y.wanted && (x.network_wide || y.network_wide))
        return true;
    for (size_t i = 0; i < a->cell_count; i++) {
        const struct cell_life *other = broadcast_cell(b, a->cells[i].id);
        if (other && cell_has(other, CELL_WANTED) && cell_has(&a->cells[i], CELL_WANTED))
            return true;
    }
    return false;
}
