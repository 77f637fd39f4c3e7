#include "lab/sim/view.h"

#include <stdlib.h>

#include "area/geofence/fence.h"
#include "codec/cbs/decode.h"
#include "codec/cbs/etws.h"
#include "lab/sim/names.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

static void describe_text(json_t *entry, const struct warning *warning)
{
    if (warning->content.length == 0 || warning->coding_scheme == NOT_GIVEN)
        return;
    struct decoded_pages pages;
    pages_decode(&pages, (uint8_t)warning->coding_scheme, warning->content.data,
                 warning->content.length);
    record_set_integer(entry, "data_coding_scheme", warning->coding_scheme);
    record_set_integer(entry, "pages", pages.pages);
    record_set_string(entry, "language", pages.language[0] ? pages.language : NULL);
    record_set_string(entry, "text", pages.readable && pages.text[0] ? pages.text : NULL);
    decoded_pages_release(&pages);
}

static json_t *describe_shape(const struct fence_shape *shape)
{
    struct buffer text = {0};
    for (size_t i = 0; i < shape->count; i++)
        buffer_format(&text, "%s%.6f,%.6f", i ? " " : "", shape->points[i].lat,
                      shape->points[i].lon);
    if (shape->circle)
        buffer_format(&text, " %g", shape->radius / 1000);
    json_t *description = json_string(buffer_string(&text));
    buffer_release(&text);
    return description;
}

/* Returns whether the fence lets the phone show it, as one that it cannot read does. */
static bool describe_fence(json_t *entry, const struct buffer *coordinates,
                           const struct point *phone)
{
    if (coordinates->length == 0)
        return true;
    json_t *description = json_object();
    json_object_set_new(entry, "fence", description);
    struct error error = {0};
    struct fence fence = {0};
    if (!fence_decode(&fence, coordinates->data, coordinates->length, &error)) {
        record_set_string(description, "error", error.text);
        return true;
    }
    if (fence.has_wait)
        record_set_integer(description, "wait", fence.wait);
    for (size_t i = 0; i < fence.count; i++)
        json_array_append_new(
            record_list(description, fence.shapes[i].circle ? "circles" : "polygons"),
            describe_shape(&fence.shapes[i]));
    bool inside = !phone || fence_contains(&fence, *phone);
    fence_release(&fence);
    return inside;
}

static json_t *describe(const struct world *world, const struct warning *warning,
                        const struct roster *cells, const struct viewpoint *viewpoint)
{
    json_t *entry = json_pack("{si si si si sI}", "message_identifier", warning->identifier,
                              "serial_number", warning->serial, "period", warning->period, "count",
                              warning->count, "cell_count", (json_int_t)cells->count);
    if (!viewpoint->summary)
        json_object_set_new(entry, "cells",
                            name_cells(&world->network, cells->items, cells->count));
    if (warning->warning_type != NOT_GIVEN)
        json_object_set_new(entry, "warning_type", json_sprintf("%04x", warning->warning_type));
    bool inside = describe_fence(entry, &warning->coordinates, viewpoint->phone);
    describe_text(entry, warning);
    bool for_people = warning->identifier != CHANNEL_TRIGGER &&
                      (warning->warning_type != NOT_GIVEN || json_object_get(entry, "text"));
    if (viewpoint->phone)
        json_object_set_new(entry, "shown", json_boolean(inside && for_people));
    return entry;
}

static uint32_t name_of(const struct run *run)
{
    return run->warning.identifier << 16 | run->warning.serial;
}

static int by_name_then_age(const void *left, const void *right)
{
    const struct run *a = *(const struct run *const *)left, *b = *(const struct run *const *)right;
    if (name_of(a) != name_of(b))
        return name_of(a) < name_of(b) ? -1 : 1;
    return (a > b) - (a < b);
}

/* Gathers the cells of the first run and of those that broadcast the same, and strikes them out. */
static void gather(const struct run **runs, size_t count, const struct roster *only,
                   struct roster *cells)
{
    const struct run *first = runs[0];
    for (size_t i = 0; i < count && (!runs[i] || name_of(runs[i]) == name_of(first)); i++) {
        const struct run *run = runs[i];
        if (!run || !warning_equal(&run->warning, &first->warning))
            continue;
        for (size_t j = 0; j < run->cells.count; j++)
            if (!run->stopped[j] && (!only || roster_has(only, run->cells.items[j])))
                roster_add(cells, run->cells.items[j]);
        runs[i] = NULL;
    }
    roster_sort(cells);
}

json_t *view_broadcasts(struct world *world, const struct viewpoint *viewpoint)
{
    air_expire(&world->air, world_now(world));
    size_t count = world->air.count;
    const struct run **runs = memory_zeroed(count + 1, sizeof *runs);
    for (size_t i = 0; i < count; i++)
        runs[i] = &world->air.runs[i];
    qsort(runs, count, sizeof *runs, by_name_then_age);

    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        if (!runs[i])
            continue;
        const struct warning *warning = &runs[i]->warning;
        struct roster cells = {0};
        gather(runs + i, count - i, viewpoint->cells, &cells);
        if (cells.count > 0)
            json_array_append_new(list, describe(world, warning, &cells, viewpoint));
        roster_release(&cells);
    }
    free(runs);
    return list;
}
