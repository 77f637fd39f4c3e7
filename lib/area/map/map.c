#include "area/map/map.h"

#include <stdlib.h>
#include <string.h>

#include "area/geofence/enclose.h"
#include "util/base/memory.h"
#include "util/jsonl/cells.h"

#define LEAST_VIEW (2000 / METRES_PER_DEGREE)
#define BORDER 0.12 /* of the view's longer side */

/* Okabe and Ito's colours, which most colour-blind readers can tell apart. */
const struct mark_style mark_styles[MARK_COUNT] = {
    [MARK_NEIGHBOUR] = {"neighbour", "other cells", "#c4c4c4"},
    [MARK_STOPPED] = {"stopped", "stopped", "#444444"},
    [MARK_SCHEDULED] = {"scheduled", "scheduled", "#56b4e9"},
    [MARK_SELECTED] = {"selected", "selected", "#0072b2"},
    [MARK_CONFIRMED] = {"confirmed", "confirmed", "#009e73"},
    [MARK_ACTIVE] = {"active", "active", "#0072b2"},
    [MARK_UNCERTAIN] = {"uncertain", "uncertain", "#f0b400"},
    [MARK_UNSERVED] = {"no_mme", "without an MME", "#cc79a7"},
    [MARK_FAILED] = {"failed", "failed", "#d53e00"},
};

void map_release(struct map *map)
{
    free(map->marks);
    shapes_release(&map->areas);
    shapes_release(&map->fences);
    strings_release(&map->titles);
}

static void set_mark(struct map *map, size_t rank, enum map_mark mark)
{
    if (mark > map->marks[rank])
        map->marks[rank] = (uint8_t)mark;
}

static void add_fence(struct map *map, const struct buffer *octets)
{
    struct fence fence;
    struct error ignored = {0};
    if (fence_decode(&fence, octets->data, octets->length, &ignored))
        fence_shapes(&fence, &map->fences);
    fence_release(&fence);
}

static void take_shapes(struct map *map, struct selection *selection)
{
    for (size_t i = 0; i < selection->areas.count; i++)
        shapes_move(&map->areas, &selection->areas.items[i].shapes);
}

static void add_placement(struct map *map, struct placement *placement, bool routed)
{
    struct selection *selection = &placement->selection;
    if (placement->failure.status != STATUS_DONE)
        return;
    take_shapes(map, selection);
    add_fence(map, &selection->fence);
    size_t count;
    struct cell_group *groups = cell_set_groups(&selection->set, &count);
    for (size_t i = 0; i < count; i++) {
        bool served = groups[i].mme || !routed || placement->everywhere;
        for (size_t rank = groups[i].first; rank < groups[i].end;
             rank = cell_set_next(&selection->set, rank + 1))
            set_mark(map, rank, served ? MARK_SELECTED : MARK_UNSERVED);
    }
    free(groups);
}

static void add_group(struct map *map, const json_t *group)
{
    enum map_mark mark = MARK_SELECTED;
    for (enum map_mark state = MARK_STOPPED; state < MARK_COUNT; state++)
        if (record_is(group, "state", mark_styles[state].name))
            mark = state;
    size_t i, rank;
    const json_t *name;
    json_array_foreach(json_object_get(group, "cells"), i, name) {
        cell_id id;
        if (json_is_string(name) && cell_parse(json_string_value(name), record_radio(group), &id) &&
            cells_rank_of(map->cells, id, &rank))
            set_mark(map, rank, mark);
        else
            map->unplaced++;
    }
}

/*
 * For a running alert the ledger gives the cells, so an area that cannot be read is just not drawn.
 */
static void add_shown_areas(struct map *map, struct selection_sources *sources, const json_t *info)
{
    struct selection selection = {0};
    struct buffer fence = {0};
    struct error ignored = {0};
    if (selection_make(&selection, sources, json_object_get(info, "areas"), false, &ignored))
        take_shapes(map, &selection);
    if (record_hex(info, "warning_area_coordinates", &fence, &ignored))
        add_fence(map, &fence);
    buffer_release(&fence);
    selection_release(&selection);
}

/* Marks the cells that the record itself lists, for an info that has no placement. */
static void add_listed(struct map *map, const json_t *info, bool show)
{
    size_t i;
    const json_t *groups = json_object_get(info, "groups"), *group;
    json_array_foreach(groups, i, group)
        add_group(map, group);
    if (!show && !groups && record_flag(info, "network_wide"))
        for (size_t rank = 0; rank < cells_count(map->cells); rank++)
            set_mark(map, rank, MARK_SELECTED);
}

static void add_title(struct map *map, const json_t *record)
{
    const json_t *info = json_array_get(json_object_get(record, "infos"), 0);
    const json_t *area = json_array_get(json_object_get(info, "areas"), 0);
    const char *identifier = record_string(json_object_get(record, "alert"), "identifier", "");
    const char *place = record_flag(info, "network_wide") ? "the whole network"
                                                          : record_string(area, "description", "");
    char *title = string_format("%s%s%s%s", record_is_refused(record) ? "Refused: " : "",
                                identifier, *identifier && *place ? ": " : "", place);
    if (*title)
        strings_add(&map->titles, title);
    free(title);
}

bool map_add(struct map *map, struct selector *selector, const json_t *record,
             struct placements *placements, struct error *error)
{
    const json_t *infos = json_object_get(record, "infos"), *info, *before = NULL;
    bool show = record_is(record, "action", "show");
    if (json_array_size(infos) == 0 || (!show && !placements->of_info) ||
        (record_is_refused(record) && !selector->sources.cells))
        return true;
    if (!selector_open(selector, error))
        return false;
    if (!map->cells)
        map->marks = memory_zeroed(cells_count(map->cells = selector->sources.cells), 1);
    add_title(map, record);
    for (size_t i = 0; i < placements->count; i++)
        add_placement(map, &placements->items[i], selector->sources.config->path != NULL);
    size_t i;
    json_array_foreach(infos, i, info) {
        if (show && !json_equal(json_object_get(info, "areas"), json_object_get(before, "areas")))
            add_shown_areas(map, &selector->sources, info);
        if (show || !placements->of_info[i])
            add_listed(map, info, show);
        before = info;
    }
    return true;
}

static void widen(struct box *view, struct box box)
{
    if (view->south <= view->north)
        box = box_shifted(box, turns_toward(box_centre(box).lon, box_centre(*view).lon));
    *view = box_join(*view, box);
}

/* With a border, and never so narrow a strip that it cannot be read. */
static struct box frame(struct box content)
{
    struct point centre = box_centre(content);
    double squeeze = greater(0.01, cos(centre.lat * RADIANS));
    double height = content.north - content.south, width = (content.east - content.west) * squeeze;
    double longer = greater(LEAST_VIEW, greater(height, width));
    height = greater(height, longer / 2) + 2 * BORDER * longer;
    width = greater(greater(width, longer / 2) + 2 * BORDER * longer, height) / squeeze;
    width = lesser(width, greater(360, content.east - content.west));
    return (struct box){greater(-90, centre.lat - height / 2), centre.lon - width / 2,
                        lesser(90, centre.lat + height / 2), centre.lon + width / 2};
}

static void mark_neighbours(struct map *map)
{
    struct shape view = {0};
    struct cell_set set;
    shape_add_ring(&view, ring_of_box(map->view));
    cell_set_init(&set, map->cells);
    cell_set_add_shape(&set, &view);
    for (size_t rank = 0; (rank = cell_set_next(&set, rank)) < cells_count(map->cells); rank++) {
        struct point at = cells_coverage(map->cells, rank, NULL).centre;
        at.lon += turns_toward(at.lon, box_centre(map->view).lon);
        if (box_holds(map->view, box_at(at)))
            set_mark(map, rank, MARK_NEIGHBOUR);
    }
    cell_set_release(&set);
    shape_release(&view);
}

bool map_finish(struct map *map)
{
    struct box content = BOX_EMPTY;
    for (size_t i = 0; i < map->areas.count; i++)
        widen(&content, map->areas.items[i].box);
    for (size_t rank = 0; map->cells && rank < cells_count(map->cells); rank++)
        if (map->marks[rank])
            widen(&content, box_at(cells_coverage(map->cells, rank, NULL).centre));
    /* If the alert has nothing to draw, the map shows the whole network. */
    if (map->cells && content.south > content.north)
        for (size_t rank = 0; rank < cells_count(map->cells); rank++)
            widen(&content, box_at(cells_coverage(map->cells, rank, NULL).centre));
    if (!map->cells)
        return false;
    map->view = frame(content);
    mark_neighbours(map);
    for (size_t rank = 0; rank < cells_count(map->cells); rank++)
        map->counts[map->marks[rank]]++;
    return true;
}
