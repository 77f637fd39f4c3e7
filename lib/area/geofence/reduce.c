/*
 * Removes corners one at a time, in two ways that can only add area. A concave corner (a dent) is
 * cut across. An edge between two convex corners is replaced by extending the edges on either side
 * until they meet.
 */
#include "area/geofence/reduce.h"

#include <stdlib.h>

#include "util/base/memory.h"

/* A corner of a ring that runs anticlockwise. */
struct corner {
    struct point at;
    struct corner *before, *after;
    double cost; /* the area that its removal adds; INFINITY: it must stay */
    bool dent;
    bool gone;
    struct point meeting; /* for a convex corner: where the next one moves to */
};

static void set_cost(struct corner *corner)
{
    struct point a = corner->before->at, b = corner->at, c = corner->after->at;
    struct point d = corner->after->after->at;
    corner->cost = INFINITY;
    corner->dent = turn(a, b, c) <= 0;
    if (corner->after->after == corner->before)
        return;
    if (corner->dent) {
        corner->cost = -turn(a, b, c);
        return;
    }
    double closing = turn(c, d, a) - turn(c, d, b);
    if (turn(b, c, d) <= 0 || closing <= 0)
        return;
    double beyond = turn(c, d, b) / closing;
    corner->meeting =
        (struct point){b.lat + (b.lat - a.lat) * beyond, b.lon + (b.lon - a.lon) * beyond};
    corner->cost = fabs(turn(b, corner->meeting, c));
}

/* A ring must not cross itself: a phone that counts crossings would see a hole there. */
static bool would_cross(const struct corner *corner)
{
    struct point a = corner->before->at, c = corner->after->at;
    for (const struct corner *other = corner->after; other != corner->before;
         other = other->after) {
        struct point from = other->at, to = other->after->at;
        if (corner->dent
                ? edges_cross(a, c, from, to)
                : edges_cross(corner->at, corner->meeting, from, to) ||
                      (other != corner->after && edges_cross(corner->meeting, c, from, to)))
            return true;
    }
    return false;
}

static void drop(struct corner *corner)
{
    struct corner *before = corner->before, *after = corner->after;
    if (!corner->dent)
        after->at = corner->meeting;
    before->after = after;
    after->before = before;
    corner->gone = true;
    corner->cost = INFINITY;
    set_cost(before->before);
    set_cost(before);
    set_cost(after);
    set_cost(after->after);
}

static bool drop_cheapest(struct corner *corners, size_t count)
{
    for (;;) {
        struct corner *cheapest = corners;
        for (size_t i = 1; i < count; i++)
            cheapest = corners[i].cost < cheapest->cost ? &corners[i] : cheapest;
        if (cheapest->cost == INFINITY)
            return false;
        if (!would_cross(cheapest)) {
            drop(cheapest);
            return true;
        }
        cheapest->cost = INFINITY;
    }
}

static void set_costs(struct corner *corners, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!corners[i].gone)
            set_cost(&corners[i]);
}

static struct corner *link_ring(struct corner *corners, const struct ring *ring)
{
    size_t count = ring->count - 1;
    bool clockwise = ring_area(ring) < 0;
    for (size_t i = 0; i < count; i++)
        corners[i] = (struct corner){.at = ring->points[clockwise ? count - i : i],
                                     .before = &corners[(i + count - 1) % count],
                                     .after = &corners[(i + 1) % count]};
    return corners + count;
}

static const struct corner *unlink_ring(const struct corner *corners, struct shape *polygon)
{
    size_t count = polygon->rings[0].count - 1;
    struct ring ring = {0};
    for (size_t i = 0; i < count; i++)
        if (!corners[i].gone)
            ring_add(&ring, corners[i].at);
    ring_finish(&ring);
    shape_release(polygon);
    shape_add_ring(polygon, ring);
    return corners + count;
}

bool reduce_points(struct shapes *polygons, size_t points)
{
    enum {
        REPRICING = 64
    }; /* drops after which corners that were blocked are tried again */
    size_t left = reduce_count(polygons), count = left - polygons->count;
    struct corner *corners = memory_zeroed(count, sizeof *corners), *next = corners;
    for (size_t i = 0; i < polygons->count; i++)
        next = link_ring(next, polygons->items[i].rings);
    set_costs(corners, count);
    for (; left > points && drop_cheapest(corners, count); left--)
        if (left % REPRICING == 0 || left < 2 * points)
            set_costs(corners, count);
    const struct corner *kept = corners;
    for (size_t i = 0; i < polygons->count; i++)
        kept = unlink_ring(kept, &polygons->items[i]);
    free(corners);
    return left <= points;
}
