#include "lab/sim/view.h"

#include <stdlib.h>

#include "area/geofence/fence.h"
#include "codec/cbs/decode.h"
#include "codec/cbs/etws.h"
#include "lab/sim/names.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

static void describe_text(json_t *entry, const struct sim_warning *warning)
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

/* Returns whether the phone shows the alert. A fence that it cannot decode does not stop it. */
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

static json_t *describe(const struct simulation *sim, const struct sim_warning *warning,
                        const struct index_set *cells, const struct view_filter *filter)
{
    json_t *entry = json_pack("{si si si si sI}", "message_identifier", warning->identifier,
                              "serial_number", warning->serial, "period", warning->period, "count",
                              warning->count, "cell_count", (json_int_t)cells->count);
    if (!filter->summary)
        json_object_set_new(entry, "cells", name_cells(&sim->network, cells->items, cells->count));
    if (warning->warning_type != NOT_GIVEN)
        json_object_set_new(entry, "warning_type", json_sprintf("%04x", warning->warning_type));
    bool inside = describe_fence(entry, &warning->coordinates, filter->phone);
    describe_text(entry, warning);
    bool for_people = warning->identifier != CHANNEL_TRIGGER &&
                      (warning->warning_type != NOT_GIVEN || json_object_get(entry, "text"));
    if (filter->phone)
        json_object_set_new(entry, "shown", json_boolean(inside && for_people));
    return entry;
}

static uint32_t name_of(const struct air_run *run)
{
    return run->warning.identifier << 16 | run->warning.serial;
}

static int by_name_then_age(const void *left, const void *right)
{
    const struct air_run *a = *(const struct air_run *const *)left,
                         *b = *(const struct air_run *const *)right;
    if (name_of(a) != name_of(b))
        return name_of(a) < name_of(b) ? -1 : 1;
    return (a > b) - (a < b);
}

/*
 * Collects the cells of the first run and of all runs with an equal warning, and sets those runs to
 * NULL.
 */
static void gather(const struct air_run **runs, size_t count, const struct index_set *only,
                   struct index_set *cells)
{
    const struct air_run *first = runs[0];
    for (size_t i = 0; i < count && (!runs[i] || name_of(runs[i]) == name_of(first)); i++) {
        const struct air_run *run = runs[i];
        if (!run || !warning_equal(&run->warning, &first->warning))
            continue;
        for (size_t j = 0; j < run->cells.count; j++)
            if (!run->stopped[j] && (!only || index_set_has(only, run->cells.items[j])))
                index_set_add(cells, run->cells.items[j]);
        runs[i] = NULL;
    }
    index_set_sort(cells);
}

json_t *view_broadcasts(struct simulation *sim, const struct view_filter *filter)
{
    air_expire(&sim->air, simulation_now(sim));
    size_t count = sim->air.count;
    const struct air_run **runs = memory_zeroed(count + 1, sizeof *runs);
    for (size_t i = 0; i < count; i++)
        runs[i] = &sim->air.runs[i];
    qsort(runs, count, sizeof *runs, by_name_then_age);

    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) {
        if (!runs[i])
            continue;
        const struct sim_warning *warning = &runs[i]->warning;
        struct index_set cells = {0};
        gather(runs + i, count - i, filter->cells, &cells);
        if (cells.count > 0)
            json_array_append_new(list, describe(sim, warning, &cells, filter));
        index_set_release(&cells);
    }
    free(runs);
    return list;
}
