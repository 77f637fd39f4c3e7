/* Shapes as text: CAP's polygons and circles (CAP 1.2 clause 3.2.4), and well-known text. */
#ifndef AREA_GEO_NOTATION_H
#define AREA_GEO_NOTATION_H

#include "area/geo/shape.h"

enum {
    GEO_MAX_POINTS = 2000000, /* in one polygon, and in the areas of one info */
    GEO_MAX_RADIUS_KM = 20000,
};

/* CAP puts latitude first. The other order serves only to find out whether that was mistaken. */
enum axes {
    LATITUDE_FIRST,
    LONGITUDE_FIRST,
};

/* What had to be repaired in a polygon. */
enum repair {
    REPAIR_CLOSED = 1 << 0,
    REPAIR_CROSSING = 1 << 1,
    REPAIR_FLAT = 1 << 2,
    REPAIR_COMMA = 1 << 3,
};

/* Reads a decimal number and moves `*text` past it. */
bool notation_number(const char **text, double *value);

/*
 * Each adds to `list`, and nothing for a blank text. They fail with STATUS_INPUT. `repairs` gains
 * the bits of enum repair, unless it is NULL.
 */
bool notation_polygon(const char *text, enum axes axes, struct shapes *list, unsigned *repairs,
                      struct error *error);
bool notation_circle(const char *text, enum axes axes, struct shapes *list, struct error *error);
bool notation_wkt(const char *text, struct shapes *list, struct error *error);

#endif
