/* Polygons with fewer corners that still hold the original, in the plane. Private to
 * lib/area/geofence. */
#ifndef AREA_GEOFENCE_REDUCE_H
#define AREA_GEOFENCE_REDUCE_H

#include "area/geo/shape.h"

/* A finished ring through some of the points, from which the line strays `tolerance` at most. */
struct ring reduce_thin(const struct ring *ring, double tolerance);

/* With their closing points. */
size_t reduce_count(const struct shapes *polygons);

/* Links the nearest polygons by thin strips until at most `count` are left. */
bool reduce_shapes(struct shapes *polygons, size_t count);

/* Drops corners, always the one that adds least, until reduce_count() is at most `points`. */
bool reduce_points(struct shapes *polygons, size_t points);

#endif
