/* Simplifies polygons in the plane, for a fence. Private to lib/area/geofence. */
#ifndef AREA_GEOFENCE_REDUCE_H
#define AREA_GEOFENCE_REDUCE_H

#include "area/geo/shape.h"

/* A finished ring through some of the points, from which the line strays `tolerance` at most. */
struct ring reduce_thin(const struct ring *ring, double tolerance);

/* The number of points in the polygons, including the one that closes each. */
size_t reduce_count(const struct shapes *polygons);

/* Links the nearest polygons by thin strips until at most `count` are left. */
bool reduce_shapes(struct shapes *polygons, size_t count);

/*
 * Removes corners, each time the one whose removal adds the least area, until reduce_count() is at
 * most `points`. The result encloses the original.
 */
bool reduce_points(struct shapes *polygons, size_t points);

#endif
