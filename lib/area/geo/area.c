#include "area/geo/area.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/base/memory.h"
#include "util/jsonl/record.h"

struct reading {
    enum axes axes;
    size_t shapes;
    size_t points;
    struct error *error;
};

enum kind {
    POLYGON,
    CIRCLE,
    HOLE
};

static const struct {
    const char *member;
    const char *name;
} kinds[] = {{"polygons", "polygon"}, {"circles", "circle"}, {"holes", "hole"}};

void areas_release(struct geo_areas *areas)
{
    for (size_t i = 0; i < areas->count; i++) {
        struct geo_area *area = &areas->items[i];
        free(area->place);
        free(area->repaired);
        shapes_release(&area->shapes);
        shapes_release(&area->holes);
    }
    free(areas->items);
    *areas = (struct geo_areas){0};
}

static bool count_shape(struct reading *reading, const struct shape *shape)
{
    reading->points += shape->ring_count ? shape->rings[0].count - 1 : 0;
    if (reading->points > GEO_MAX_POINTS)
        return fail(reading->error, STATUS_INPUT,
                    "more than the limit of %d points in one info; simplify the area",
                    GEO_MAX_POINTS);
    return ++reading->shapes <= GEO_MAX_SHAPES ||
           fail(reading->error, STATUS_INPUT,
                "more than the limit of %d shapes in one info; simplify the area", GEO_MAX_SHAPES);
}

static bool read_shape(struct reading *reading, struct geo_area *area, enum kind kind,
                       size_t number, const json_t *value)
{
    const char *text = json_string_value(value);
    if (!text)
        return fail(reading->error, STATUS_INPUT, "expected a string");
    struct shapes *list = kind == HOLE ? &area->holes : &area->shapes;
    size_t before = list->count;
    unsigned repairs = 0;
    if (kind == CIRCLE ? !notation_circle(text, reading->axes, list, reading->error)
                       : !notation_polygon(text, reading->axes, list,
                                           kind == HOLE ? NULL : &repairs, reading->error))
        return false;
    if (repairs) {
        area->repaired = memory_grow(area->repaired, area->repaired_count, sizeof *area->repaired);
        area->repaired[area->repaired_count++] = (struct polygon_repair){number, repairs};
    }
    return list->count == before || count_shape(reading, &list->items[before]);
}

static bool read_shapes(struct reading *reading, struct geo_area *area, enum kind kind,
                        const json_t *source)
{
    const json_t *list = json_object_get(source, kinds[kind].member), *value;
    if (list && !json_is_array(list))
        return fail(reading->error, STATUS_INPUT, "%s: expected a list", kinds[kind].member);
    if (kind == HOLE && json_array_size(list) > GEO_MAX_HOLES)
        return fail(reading->error, STATUS_INPUT, "more than the limit of %d holes", GEO_MAX_HOLES);
    size_t i;
    json_array_foreach(list, i, value)
        if (!read_shape(reading, area, kind, i + 1, value))
            return fail_at(reading->error, "%s %zu", kinds[kind].name, i + 1);
    return true;
}

static bool read_geocodes(struct geo_area *area, const json_t *list, struct error *error)
{
    if (list && !json_is_array(list))
        return fail(error, STATUS_INPUT, "geocodes: expected a list");
    size_t i;
    const json_t *geocode;
    json_array_foreach(list, i, geocode)
        if (!record_string(geocode, "name", NULL) || !record_string(geocode, "value", NULL))
            return fail(error, STATUS_INPUT, "geocode %zu: expected a name and a value, as strings",
                        i + 1);
    if (area->shapes.count == 0 && json_array_size(list) > 0)
        area->geocodes = list;
    return true;
}

static bool read_area(struct reading *reading, struct geo_area *area, const json_t *source)
{
    if (!json_is_object(source))
        return fail(reading->error, STATUS_INPUT, "expected an object");
    return read_shapes(reading, area, POLYGON, source) &&
           read_shapes(reading, area, CIRCLE, source) && read_shapes(reading, area, HOLE, source) &&
           read_geocodes(area, json_object_get(source, "geocodes"), reading->error);
}

/*
 * The German weather service (DWD) gives a warning's shape in one area, and then lists each place
 * within it as a further area with a WARNCELLID.
 */
static void mark_redundant(struct geo_areas *areas)
{
    bool drawn = false;
    for (size_t i = 0; i < areas->count; i++)
        drawn |= areas->items[i].shapes.count > 0;
    for (struct geo_area *area = areas->items; drawn && area < areas->items + areas->count;
         area++) {
        size_t i;
        const json_t *geocode;
        json_array_foreach(area->geocodes, i, geocode)
            area->redundant |= strcasecmp(record_string(geocode, "name", ""), "WARNCELLID") == 0;
    }
}

bool areas_parse(struct geo_areas *areas, const json_t *list, enum axes axes, struct error *error)
{
    if (json_array_size(list) == 0)
        return fail(error, STATUS_INPUT, "areas: expected a list of at least one area");
    if (json_array_size(list) > GEO_MAX_SHAPES)
        return fail(error, STATUS_INPUT, "more than the limit of %d areas", GEO_MAX_SHAPES);
    struct reading reading = {.axes = axes, .error = error};
    areas->items = memory_zeroed(json_array_size(list), sizeof *areas->items);
    size_t i;
    const json_t *source;
    json_array_foreach(list, i, source) {
        struct geo_area *area = &areas->items[areas->count++];
        const char *description = record_string(source, "description", "");
        area->place = *description ? string_format("area %zu (%.80s)", i + 1, description)
                                   : string_format("area %zu", i + 1);
        if (!read_area(&reading, area, source))
            return fail_at(error, "%s", area->place);
    }
    mark_redundant(areas);
    return true;
}
