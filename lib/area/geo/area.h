/* The `areas` of an info, as cbctools-records(7) describes them, read into shapes. */
#ifndef AREA_GEO_AREA_H
#define AREA_GEO_AREA_H

#include <jansson.h>

#include "area/geo/notation.h"

enum {
    GEO_MAX_SHAPES = 100000, /* and as many areas, in one info */
    GEO_MAX_HOLES = 1000,    /* in one area */
};

/* A polygon that had to be repaired, with the bits of enum repair that say how. */
struct polygon_repair {
    size_t polygon; /* from 1 */
    unsigned repairs;
};

struct geo_area {
    char *place; /* for messages: area 2 (River Sava) */
    struct shapes shapes;
    struct shapes holes;
    const json_t *geocodes; /* borrowed; NULL where there are none, or the area has shapes */
    bool redundant;         /* its geocodes only repeat what another area gives as a shape */
    struct polygon_repair *repaired;
    size_t repaired_count;
};

/* Starts out as {0}. */
struct geo_areas {
    struct geo_area *items;
    size_t count;
};

/* Fails with STATUS_INPUT, naming the place. Release `areas` either way. */
bool areas_parse(struct geo_areas *areas, const json_t *list, enum axes axes, struct error *error);
void areas_release(struct geo_areas *areas);

#endif
