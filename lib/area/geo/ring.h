/* A closed line whose edges are straight in latitude and longitude, as in GeoJSON (RFC 7946). */
#ifndef AREA_GEO_RING_H
#define AREA_GEO_RING_H

#include <stddef.h>

#include "area/geo/sphere.h"
#include "util/base/error.h"

/* Starts out as {0}. Longitudes run on past 180, so that no edge jumps. */
struct ring {
    struct point *points; /* once closed, the last repeats the first */
    size_t count;
    struct box box;
    struct box *tree; /* bounding boxes of runs of edges, as a binary tree in heap order from 1 */
    size_t leaves;
};

void ring_release(struct ring *ring);
void ring_add(struct ring *ring, struct point point);

/*
 * Takes each edge the short way round the globe, and calls ring_finish(). Fails if it is then
 * unclear which side of the ring is the inside.
 */
bool ring_close(struct ring *ring, struct error *error);

/* Closes a ring of at least one point as it stands, and makes it ready for the tests below. */
void ring_finish(struct ring *ring);

/* A finished ring along the sides of a box. */
struct ring ring_of_box(struct box box);

/* These work in the plane. The caller first shifts longitudes by multiples of 360 to match. */

/* By winding number, so that no loop of a ring that crosses itself is lost. */
bool ring_contains(const struct ring *ring, struct point point);

/* Whether `test` holds for any edge whose box meets `box`. An edge is edge[0] to edge[1]. */
typedef bool edge_test(void *context, const struct point *edge);
bool ring_any_edge(const struct ring *ring, struct box box, edge_test *test, void *context);

/* Whether the line of the ring passes through a box, or touches an edge. */
bool ring_meets_box(const struct ring *ring, struct box box);
bool ring_meets_edge(const struct ring *ring, struct point a, struct point b);

/* Gives up, with false, on a ring so spiky that the search would take quadratic time. */
bool ring_crosses_itself(const struct ring *ring);

/* Whether it zigzags far more than any coastline, so that GEOS would take too long over it. */
bool ring_is_tangled(const struct ring *ring);

/* In square degrees; positive for a ring that runs anticlockwise. */
double ring_area(const struct ring *ring);

/* Whether all its points lie on one line. */
bool ring_is_flat(const struct ring *ring);

/* Twice the area of the triangle; positive where `c` lies to the left of the way from a to b. */
static inline double turn(struct point a, struct point b, struct point c)
{
    return (b.lon - a.lon) * (c.lat - a.lat) - (b.lat - a.lat) * (c.lon - a.lon);
}

/* Whether a-b and c-d cross each other; touching is not crossing. */
static inline bool edges_cross(struct point a, struct point b, struct point c, struct point d)
{
    return turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
}

#endif
