#include <stdlib.h>
#include <string.h>

#include "area/select/selection.h"
#include "util/base/memory.h"

struct lookup {
    struct selection *selection;
    struct selection_sources *sources;
    struct geo_area *area;
    bool found;
    size_t missing; /* rows of the code table whose cells the cell table lacks */
};

static bool select_named(struct lookup *lookup, struct cell_reference cells)
{
    bool found =
        reference_select(cells, lookup->sources->config->gnb_id_bits, &lookup->selection->set);
    lookup->found |= found;
    return found;
}

static bool count_points(struct lookup *lookup, size_t first, struct error *error)
{
    const struct shapes *shapes = &lookup->area->shapes;
    size_t *points = &lookup->selection->boundary_points;
    for (size_t i = first; i < shapes->count; i++)
        for (size_t j = 0; j < shapes->items[i].ring_count; j++)
            *points += shapes->items[i].rings[j].count;
    return *points <= SELECTION_MAX_BOUNDARY_POINTS ||
           fail(error, STATUS_INPUT,
                "the boundaries of its geocodes have more than the limit of %d points; simplify "
                "them",
                SELECTION_MAX_BOUNDARY_POINTS);
}

static bool look_up(struct lookup *lookup, const char *name, const char *value, bool *known,
                    struct error *error)
{
    enum reference_kind kind = reference_kind(name);
    struct cell_reference cells;
    if (kind != REFERENCE_NONE) {
        *known = reference_parse(&cells, kind, value) && select_named(lookup, cells);
        return true;
    }
    struct geocode_index *codes = &lookup->sources->codes;
    if (!geocode_index_refresh(codes, lookup->sources->config, error))
        return false;
    struct shapes *shapes = &lookup->area->shapes;
    size_t before = shapes->count;
    const json_t *last = NULL;
    *known = false;
    for (const struct geocode_entry *entry = geocode_index_find(codes, name, value); entry;
         entry = geocode_index_next(codes, entry)) {
        if (!entry->geometry && select_named(lookup, entry->cells))
            *known = true;
        else if (!entry->geometry)
            lookup->missing++;
        else if (entry->geometry != last && !boundary_shapes(entry, shapes, error))
            return false;
        last = entry->geometry;
    }
    *known |= shapes->count > before;
    return count_points(lookup, before, error);
}

/*
 * Issuers name the same ground in several schemes, so one that is wholly unknown is no loss where
 * another is known. Identities of cells are no such alternatives.
 */
static void list_unknown(const json_t *geocodes, const bool *known, struct strings *unknown)
{
    json_t *schemes = json_object(), *geocode;
    size_t i;
    json_array_foreach(geocodes, i, geocode)
        if (known[i])
            json_object_set_new(schemes, record_string(geocode, "name", ""), json_true());
    json_array_foreach(geocodes, i, geocode) {
        const char *name = record_string(geocode, "name", "");
        if (known[i] || (json_object_size(schemes) > 0 && !json_object_get(schemes, name) &&
                         reference_kind(name) == REFERENCE_NONE))
            continue;
        char *text = string_format("%.40s=%.40s", name, record_string(geocode, "value", ""));
        strings_add(unknown, text);
        free(text);
    }
    json_decref(schemes);
}

bool geocodes_resolve(struct selection *selection, struct selection_sources *sources,
                      struct geo_area *area, bool *found, struct strings *unknown,
                      struct error *error)
{
    struct lookup lookup = {.selection = selection, .sources = sources, .area = area};
    bool done = true, *known = memory_zeroed(json_array_size(area->geocodes), sizeof *known);
    for (size_t i = 0; done && i < json_array_size(area->geocodes); i++) {
        const json_t *geocode = json_array_get(area->geocodes, i);
        done = look_up(&lookup, record_string(geocode, "name", ""),
                       record_string(geocode, "value", ""), &known[i], error);
    }
    list_unknown(area->geocodes, known, unknown);
    free(known);
    if (lookup.missing > 0)
        selection_note(selection,
                       problem_new(SEVERITY_WARNING, "unknown_cell",
                                   "%s: the cell table lacks the cells of %zu of its rows in %s",
                                   area->place, lookup.missing, sources->config->geocodes));
    *found = lookup.found;
    return done;
}
