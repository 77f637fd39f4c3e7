/*
 * The coarse simplification, which brings any area down to a few thousand points in a few polygons.
 */
#include <stdlib.h>

#include "area/geo/overlay.h"
#include "area/geofence/reduce.h"
#include "util/base/memory.h"

enum {
    STRETCH = 4096, /* points thinned at a time, which bounds the worst case */
};

static double squared_distance(struct point a, struct point b)
{
    return (a.lat - b.lat) * (a.lat - b.lat) + (a.lon - b.lon) * (a.lon - b.lon);
}

static double squared_from_edge(struct point point, struct point a, struct point b)
{
    double lat = b.lat - a.lat, lon = b.lon - a.lon, whole = squared_distance(a, b);
    double part = whole > 0 ? ((point.lat - a.lat) * lat + (point.lon - a.lon) * lon) / whole : 0;
    part = lesser(1, greater(0, part));
    return squared_distance(point, (struct point){a.lat + lat * part, a.lon + lon * part});
}

/* Douglas and Peucker's method. Adds the points after `first`, up to `last`. */
static void thin(const struct point *first, const struct point *last, double tolerance,
                 struct ring *out)
{
    const struct point *farthest = NULL;
    double most = tolerance * tolerance;
    for (const struct point *point = first + 1; point < last; point++) {
        double distance = squared_from_edge(*point, *first, *last);
        if (distance > most) {
            most = distance;
            farthest = point;
        }
    }
    if (!farthest) {
        ring_add(out, *last);
        return;
    }
    thin(first, farthest, tolerance, out);
    thin(farthest, last, tolerance, out);
}

struct ring reduce_thin(const struct ring *ring, double tolerance)
{
    struct ring out = {0};
    ring_add(&out, ring->points[0]);
    for (size_t first = 0; first + 1 < ring->count; first += STRETCH) {
        size_t last = first + STRETCH < ring->count ? first + STRETCH : ring->count - 1;
        thin(&ring->points[first], &ring->points[last], tolerance, &out);
    }
    ring_finish(&out);
    return out;
}

size_t reduce_count(const struct shapes *polygons)
{
    size_t count = 0;
    for (size_t i = 0; i < polygons->count; i++)
        count += polygons->items[i].rings[0].count;
    return count;
}

struct tree_edge {
    double squared;
    struct point from, to;
    bool made;
};

static void shorten(struct tree_edge *link, const struct ring *from, const struct ring *to)
{
    for (size_t i = 1; i < from->count; i++) {
        for (size_t j = 1; j < to->count; j++) {
            double squared = squared_distance(from->points[i], to->points[j]);
            if (squared < link->squared)
                *link = (struct tree_edge){squared, from->points[i], to->points[j], false};
        }
    }
}

static int compare_edges(const void *a, const void *b)
{
    double left = ((const struct tree_edge *)a)->squared,
           right = ((const struct tree_edge *)b)->squared;
    return (left > right) - (left < right);
}

/*
 * The edges of a minimum spanning tree (Prim), shortest first. The last item is not an edge. The
 * caller frees the list.
 */
static struct tree_edge *spanning_tree(const struct shapes *polygons)
{
    struct tree_edge *links = memory_zeroed(polygons->count, sizeof *links);
    for (size_t i = 0; i < polygons->count; i++)
        links[i].squared = INFINITY;
    for (size_t newest = 0, next; !links[newest].made; newest = next) {
        links[next = newest].made = true;
        for (size_t i = 0; i < polygons->count; i++) {
            if (links[i].made)
                continue;
            shorten(&links[i], polygons->items[newest].rings, polygons->items[i].rings);
            if (next == newest || links[i].squared < links[next].squared)
                next = i;
        }
    }
    qsort(links, polygons->count, sizeof *links, compare_edges);
    return links;
}

bool reduce_shapes(struct shapes *polygons, size_t count)
{
    if (polygons->count <= count)
        return true;
    size_t strips = polygons->count - count, all = strips + polygons->count;
    struct tree_edge *links = spanning_tree(polygons);
    struct ring *rings = memory_zeroed(all, sizeof *rings);
    for (size_t i = 0; i < strips; i++) {
        ring_add(&rings[i], links[i].from);
        ring_add(&rings[i], links[i].to);
    }
    for (size_t i = strips; i < all; i++)
        rings[i] = polygons->items[i - strips].rings[0];
    struct shapes joined = {0};
    bool done = overlay_surround(rings, all, 1, true, &joined);
    for (size_t i = 0; i < strips; i++)
        ring_release(&rings[i]);
    free(rings);
    free(links);
    shapes_release(polygons);
    *polygons = joined;
    return done && joined.count <= count;
}
