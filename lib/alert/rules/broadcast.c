#include "alert/rules/broadcast.h"

#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"

void broadcast_init(struct broadcast *broadcast)
{
    *broadcast = (struct broadcast){
        .timing = {.count = -1, .expires = NEVER},
        .replaced_at = NEVER,
        .renew_at = NEVER,
        .retry_at = NEVER,
        .stopped_at = NEVER,
    };
}

void content_release(struct content *content)
{
    free(content->language);
    free(content->text);
    free(content->pages);
    free(content->warning_type);
    free(content->fence);
    *content = (struct content){0};
}

void broadcast_release(struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast->route_count; i++) {
        free(broadcast->routes[i].peer);
        free(broadcast->routes[i].pool_name);
        free(broadcast->routes[i].endpoint);
    }
    free(broadcast->routes);
    free(broadcast->cells);
    content_release(&broadcast->content);
    broadcast_init(broadcast);
}

size_t broadcast_seek(const struct broadcast *broadcast, cell_id id)
{
    size_t low = 0, high = broadcast->cell_count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (broadcast->cells[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct cell_status *broadcast_cell(const struct broadcast *broadcast, cell_id id)
{
    size_t at = broadcast_seek(broadcast, id);
    return at < broadcast->cell_count && broadcast->cells[at].id == id ? &broadcast->cells[at]
                                                                       : NULL;
}

static int compare_cells(const void *a, const void *b)
{
    cell_id x = ((const struct cell_status *)a)->id, y = ((const struct cell_status *)b)->id;
    return (x > y) - (x < y);
}

void sort_by_cell(struct cell_status *cells, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        if (cells[i].id < cells[i - 1].id) {
            qsort(cells, count, sizeof *cells, compare_cells);
            return;
        }
    }
}

void broadcast_add_cells(struct broadcast *broadcast, struct cell_status *cells, size_t count)
{
    sort_by_cell(cells, count);
    size_t added = 0;
    for (size_t i = 0; i < count; i++)
        if ((added == 0 || cells[added - 1].id != cells[i].id) &&
            !broadcast_cell(broadcast, cells[i].id))
            cells[added++] = cells[i];
    if (added == 0)
        return;

    size_t old = broadcast->cell_count;
    broadcast->cell_count += added;
    struct cell_status *all = broadcast->cells =
        memory_resize(broadcast->cells, broadcast->cell_count, sizeof *all);
    /* Merges from the end, so that no second array is needed. */
    for (size_t to = old + added; added > 0;)
        all[--to] = old > 0 && all[old - 1].id > cells[added - 1].id ? all[--old] : cells[--added];
}

uint16_t broadcast_route(const struct broadcast *broadcast, const char *peer)
{
    for (size_t i = 0; i < broadcast->route_count; i++)
        if (strcmp(broadcast->routes[i].peer, peer) == 0)
            return (uint16_t)i;
    return ROUTE_NONE;
}

uint16_t broadcast_add_route(struct broadcast *broadcast, const struct route *route)
{
    uint16_t index = broadcast->route_count, pool = 0;
    while (pool < index && !(route->pool_name && broadcast->routes[pool].pool_name &&
                             strcmp(route->pool_name, broadcast->routes[pool].pool_name) == 0))
        pool++;
    broadcast->routes = memory_grow(broadcast->routes, index, sizeof *route);
    broadcast->routes[broadcast->route_count++] = (struct route){
        .peer = string_copy(route->peer),
        .pool_name = string_copy_or_null(route->pool_name),
        .endpoint = string_copy(route->endpoint),
        .pool = pool,
        .kind = route->kind,
        .network_wide = {.route = index, .state = CELL_STOPPED},
    };
    return index;
}

bool broadcast_is_network_wide(const struct broadcast *broadcast)
{
    for (size_t i = 0; i < broadcast->route_count; i++)
        if (cell_has(&broadcast->routes[i].network_wide, CELL_WANTED))
            return true;
    return false;
}

static void count_cell(struct tally *tally, const struct cell_status *cell, bool scheduled)
{
    enum cell_state state = cell_shown(cell);
    tally->active += state == CELL_ACTIVE || state == CELL_CONFIRMED;
    tally->confirmed += state == CELL_CONFIRMED;
    tally->failed += state == CELL_FAILED;
    tally->stopped += state == CELL_STOPPED;
    tally->scheduled += state == CELL_UNSENT && scheduled;
    tally->uncertain += state == CELL_UNCERTAIN || (state == CELL_UNSENT && !scheduled);
}

struct broadcast_summary broadcast_summarize(const struct broadcast *broadcast)
{
    struct broadcast_summary summary = {.settled = true};
    struct tally network_wide_parts = {0};
    unsigned flags = 0;
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        const struct cell_status *part = broadcast_part(broadcast, i);
        bool network_wide = i >= broadcast->cell_count;
        count_cell(network_wide ? &network_wide_parts : &summary.cells, part, broadcast->scheduled);
        summary.network_wide |=
            network_wide && (cell_has(part, CELL_WANTED) || !cell_settled(part));
        summary.settled &= cell_settled(part);
        flags |= part->flags;
    }
    summary.wanted = flags & CELL_WANTED;
    summary.needs_request = flags & CELL_NEEDS_REQUEST && !broadcast->scheduled;
    summary.awaited = flags & CELL_INDICATION_AWAITED;
    summary.old_timing = flags & CELL_OLD_TIMING;
    summary.state = summary.cells.active + network_wide_parts.active         ? BROADCAST_ACTIVE
                    : summary.cells.uncertain + network_wide_parts.uncertain ? BROADCAST_UNCERTAIN
                    : summary.cells.scheduled + network_wide_parts.scheduled ? BROADCAST_SCHEDULED
                    : summary.wanted || !summary.settled                     ? BROADCAST_FAILED
                                                                             : BROADCAST_STOPPED;
    return summary;
}
