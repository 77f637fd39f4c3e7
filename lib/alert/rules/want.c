#include "alert/rules/want.h"

#include <stdlib.h>

#include "util/base/memory.h"

void area_add(struct area *area, cell_id id, uint32_t tac, uint16_t route)
{
    area->cells = memory_grow(area->cells, area->count, sizeof *area->cells);
    area->cells[area->count++] = (struct cell_status){.id = id, .tac = tac, .route = route};
}

/* A cell in flight gets a new request too, as the process that sent the first may have died. */
static void want(struct cell_status *cell)
{
    if (!cell_has(cell, CELL_WANTED))
        cell_clear(cell, CELL_NEEDS_REQUEST);
    cell_set(cell, CELL_WANTED);
    if (cell->route == ROUTE_NONE)
        cell_become(cell, CELL_FAILED, FAILURE_NO_MME);
    else if (!cell_settled(cell))
        cell_set(cell, CELL_NEEDS_REQUEST);
    if (cell->state == CELL_STOPPED && !cell_has(cell, CELL_IN_FLIGHT))
        cell_become(cell, CELL_UNSENT, FAILURE_NONE);
}

/* A failed cell gets a stop too. Only one that was never sent a start needs none. */
void cell_unwant(struct cell_status *cell)
{
    if (cell_has(cell, CELL_WANTED))
        cell_clear(cell, CELL_WANTED | CELL_NEEDS_REQUEST | CELL_RECHECK | CELL_INDICATION_AWAITED |
                             CELL_INDICATION_ASKED);
    bool never_sent = cell->state == CELL_UNSENT && !cell_has(cell, CELL_IN_FLIGHT);
    if (never_sent || cell->route == ROUTE_NONE) {
        cell_become(cell, CELL_STOPPED, FAILURE_NONE);
        cell_clear(cell, CELL_OLD_TIMING);
    }
    if (!cell_settled(cell))
        cell_set(cell, CELL_NEEDS_REQUEST);
}

/* Takes today's TAC and peer, unless the cell may be on the air: its stop must follow its start. */
static void update_route(struct cell_status *cell, const struct cell_status *today)
{
    if (!cell_may_be_on_air(cell) || cell->tac == TAC_NONE)
        cell->tac = today->tac;
    if (!cell_may_be_on_air(cell) && today->route != ROUTE_NONE)
        cell->route = today->route;
}

static void add_area(struct broadcast *broadcast, const struct area *area, enum cell_state state,
                     unsigned flags)
{
    struct cell_status *cells = memory_resize(NULL, area->count, sizeof *cells);
    for (size_t i = 0; i < area->count; i++) {
        cells[i] = area->cells[i];
        cell_become(&cells[i], state, FAILURE_NONE);
        cell_set(&cells[i], flags);
    }
    broadcast_add_cells(broadcast, cells, area->count);
    free(cells);
}

void broadcast_want(struct broadcast *broadcast, struct area *area)
{
    sort_by_cell(area->cells, area->count);
    add_area(broadcast, area, CELL_UNSENT, 0);
    for (size_t i = 0, next = 0; i < broadcast->cell_count; i++) {
        struct cell_status *cell = &broadcast->cells[i];
        while (next < area->count && area->cells[next].id < cell->id)
            next++;
        bool inside = next < area->count && area->cells[next].id == cell->id;
        if (inside)
            update_route(cell, &area->cells[next]);
        if (inside || (area->network_wide && cell->route != ROUTE_NONE))
            want(cell);
        else
            cell_unwant(cell);
    }
    for (size_t i = 0; i < broadcast->route_count; i++)
        (area->network_wide ? want : cell_unwant)(&broadcast->routes[i].network_wide);
}

void broadcast_adopt_routes(struct broadcast *broadcast, const struct area *area)
{
    for (size_t i = 0; i < area->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, area->cells[i].id);
        if (cell && cell->route == ROUTE_NONE)
            update_route(cell, &area->cells[i]);
    }
}

size_t broadcast_unwant(struct broadcast *broadcast, struct area *area)
{
    /* A network-wide broadcast also runs in cells that it has no entry for, so add those first. */
    if (broadcast_is_network_wide(broadcast))
        add_area(broadcast, area, broadcast->scheduled ? CELL_UNSENT : CELL_ACTIVE, CELL_WANTED);
    size_t known = 0;
    for (size_t i = 0; i < area->count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, area->cells[i].id);
        if (!cell)
            continue;
        if (cell->tac == TAC_NONE)
            cell->tac = area->cells[i].tac;
        cell_unwant(cell);
        known++;
    }
    return known;
}

void broadcast_unwant_all(struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast_parts(broadcast); i++)
        cell_unwant(broadcast_part(broadcast, i));
    broadcast->scheduled = false;
}

void broadcast_retime(struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        struct cell_status *part = broadcast_part(broadcast, i);
        if (cell_may_be_on_air(part))
            cell_set(part,
                     CELL_OLD_TIMING | (cell_has(part, CELL_WANTED) ? CELL_NEEDS_REQUEST : 0));
    }
}

static void finish(struct broadcast *broadcast, unsigned unless)
{
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        struct cell_status *part = broadcast_part(broadcast, i);
        if (!cell_settled(part) && part->route != ROUTE_NONE && !cell_has(part, unless))
            cell_set(part, CELL_NEEDS_REQUEST);
    }
}

void broadcast_finish(struct broadcast *broadcast)
{
    finish(broadcast, 0);
}

void broadcast_finish_stops(struct broadcast *broadcast)
{
    finish(broadcast, CELL_WANTED);
}

/*
 * Whether the service repeats the cell's request by itself. It does if the cell is uncertain, or
 * the request was never sent. Otherwise a start that failed is not repeated. A stop that failed is,
 * but after FAILURE_REFUSED only when the link returns.
 */
static bool needs_retry(const struct cell_status *cell, bool link_returned)
{
    if (cell_has(cell, CELL_IN_FLIGHT) || cell->route == ROUTE_NONE)
        return false;
    if (cell_settled(cell))
        return cell_has(cell, CELL_RECHECK);
    if (cell->state == CELL_UNCERTAIN || cell->state == CELL_UNSENT ||
        cell->failure == FAILURE_UNREACHABLE)
        return true;
    if (cell_has(cell, CELL_WANTED) && !cell_has(cell, CELL_OLD_TIMING))
        return cell->state == CELL_STOPPED;
    return link_returned || cell->failure != FAILURE_REFUSED;
}

void broadcast_catch_up(struct broadcast *broadcast, uint16_t route)
{
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        struct cell_status *part = broadcast_part(broadcast, i);
        if (route == ROUTE_NONE ? needs_retry(part, false)
                                : cell_in_pool(broadcast, part, route) && needs_retry(part, true))
            cell_set(part, CELL_NEEDS_REQUEST);
    }
}

void broadcast_extend(struct broadcast *broadcast, uint16_t route)
{
    if (!cell_has(&broadcast->routes[route].network_wide, CELL_WANTED) &&
        broadcast->routes[route].network_wide.request == 0)
        want(&broadcast->routes[route].network_wide);
}

void broadcast_abandon_requests(struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        struct cell_status *part = broadcast_part(broadcast, i);
        if (cell_has(part, CELL_IN_FLIGHT))
            cell_become(part, CELL_UNCERTAIN, FAILURE_NONE);
        cell_clear(part, CELL_IN_FLIGHT | CELL_INDICATION_AWAITED | CELL_RESEND_AFTER);
    }
}
