/* Unions, differences and buffers of shapes. This is the only part that calls GEOS. */
#ifndef AREA_GEO_OVERLAY_H
#define AREA_GEO_OVERLAY_H

#include "area/geo/shape.h"

/* Takes the holes out of the shapes. An island, a shape within the hole of another, stays. */
bool overlay_cut(struct shapes *shapes, const struct shapes *holes, struct error *error);

/* The size of the union in square metres; NAN where that would take too long to find. */
double overlay_size(const struct shape *shapes, size_t count);

/*
 * Adds polygons without holes that cover the rings, their insides and a `margin` around them, in
 * the plane. With `merge`, polygons that overlap become one.
 */
bool overlay_surround(const struct ring *rings, size_t count, double margin, bool merge,
                      struct shapes *out);

#endif
