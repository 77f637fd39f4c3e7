/* Pictures of alerts: their areas and fences, their cells, and the cells around them. */
#ifndef AREA_MAP_MAP_H
#define AREA_MAP_MAP_H

#include "area/select/placement.h"

/* How a cell is drawn. If several marks apply, the one that comes later here wins. */
enum map_mark {
    MARK_NONE,
    MARK_NEIGHBOUR,
    MARK_STOPPED,
    MARK_SCHEDULED,
    MARK_SELECTED,
    MARK_CONFIRMED,
    MARK_ACTIVE,
    MARK_UNCERTAIN,
    MARK_UNSERVED,
    MARK_FAILED,
    MARK_COUNT,
};

struct mark_style {
    const char *name;  /* as in records */
    const char *label; /* in the legend */
    const char *colour;
};

extern const struct mark_style mark_styles[MARK_COUNT];

/* Starts out as {0}. */
struct map {
    struct cells *cells; /* borrowed; the table must stay open, and not be opened again */
    uint8_t *marks;      /* by rank */
    size_t counts[MARK_COUNT];
    size_t unplaced; /* cells of a running alert that the table no longer has */
    struct shapes areas, fences;
    struct strings titles;
    struct box view;
};

void map_release(struct map *map);

/* Adds a record that placements_make() has seen, and takes the shapes from its placements. */
bool map_add(struct map *map, struct selector *selector, const json_t *record,
             struct placements *placements, struct error *error);

/* Chooses the view, and marks the neighbours in it. False where there is nothing to draw. */
bool map_finish(struct map *map);

void map_add_geojson(struct buffer *out, const struct map *map);
void map_add_svg(struct buffer *out, const struct map *map);

#endif
