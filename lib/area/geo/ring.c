#include "area/geo/ring.h"

#include <stdlib.h>

#include "util/base/memory.h"

enum {
    RUN = 8, /* edges in a leaf of the tree */
    /* A ring that crosses its bounding box more often than this is tangled. */
    MAX_TRAVERSALS = 100,
    POLAR = 60,               /* degrees beyond which a ring round the globe can only mean a cap */
    CROSSING_EFFORT = 32,     /* ring_crosses_itself() compares so many pairs of boxes per leaf, */
    CROSSING_EXTRA = 1 << 18, /* and so many more for the whole ring */
};

void ring_release(struct ring *ring)
{
    free(ring->points);
    free(ring->tree);
    *ring = (struct ring){0};
}

void ring_add(struct ring *ring, struct point point)
{
    ring->points = memory_grow(ring->points, ring->count, sizeof *ring->points);
    ring->points[ring->count++] = point;
}

static void repeat_first(struct ring *ring)
{
    struct point first = ring->points[0], last = ring->points[ring->count - 1];
    if (ring->count == 1 || first.lat != last.lat || first.lon != last.lon)
        ring_add(ring, first);
}

static struct box edge_box(const struct point *edge)
{
    return box_join(box_at(edge[0]), box_at(edge[1]));
}

void ring_finish(struct ring *ring)
{
    repeat_first(ring);
    for (ring->leaves = 1; ring->leaves * RUN < ring->count - 1;)
        ring->leaves *= 2;
    struct box *tree = ring->tree = memory_resize(ring->tree, 2 * ring->leaves, sizeof *tree);
    for (size_t leaf = 0; leaf < ring->leaves; leaf++) {
        struct box box = BOX_EMPTY;
        for (size_t i = leaf * RUN; i <= (leaf + 1) * RUN && i < ring->count; i++)
            box = box_join(box, box_at(ring->points[i]));
        tree[ring->leaves + leaf] = box;
    }
    for (size_t node = ring->leaves - 1; node > 0; node--)
        tree[node] = box_join(tree[2 * node], tree[2 * node + 1]);
    ring->box = tree[1];
}

struct ring ring_of_box(struct box box)
{
    struct ring ring = {0};
    ring_add(&ring, (struct point){box.south, box.west});
    ring_add(&ring, (struct point){box.south, box.east});
    ring_add(&ring, (struct point){box.north, box.east});
    ring_add(&ring, (struct point){box.north, box.west});
    ring_finish(&ring);
    return ring;
}

/*
 * An edge from -180 to 180 has no length the short way. It is meant as written, right round the
 * globe, where the ring would otherwise have no width or fail to close.
 */
static bool spans_globe(const struct ring *ring)
{
    bool jumps = false, wide = false;
    double turns = 0;
    for (size_t i = 1; i < ring->count; i++) {
        double from = ring->points[i - 1].lon, to = ring->points[i].lon;
        jumps |= fabs(to - from) == 360;
        wide |= fabs(to - from) != 360 && to != from;
        turns += turns_toward(to, from);
    }
    return jumps && (!wide || turns != 0);
}

static void unwrap(struct ring *ring)
{
    bool as_written = spans_globe(ring);
    double before = ring->points[0].lon, turns = turns_toward(before, 0);
    for (size_t i = 0; i < ring->count; i++) {
        double lon = ring->points[i].lon;
        if (!as_written || fabs(lon - before) != 360)
            turns += turns_toward(lon, before);
        before = lon;
        ring->points[i].lon = lon + turns;
    }
}

static bool close_over_pole(struct ring *ring, struct error *error)
{
    double pole = copysign(90, ring->points[0].lat);
    for (size_t i = 0; i < ring->count; i++)
        if (fabs(pole - ring->points[i].lat) > 90 - POLAR)
            return fail(error, STATUS_INPUT,
                        "it runs right round the globe, as each edge takes the short way; add "
                        "points to any edge that spans more than 180 degrees of longitude");
    ring_add(ring, (struct point){pole, ring->points[ring->count - 1].lon});
    ring_add(ring, (struct point){pole, ring->points[0].lon});
    return true;
}

bool ring_close(struct ring *ring, struct error *error)
{
    repeat_first(ring);
    unwrap(ring);
    if (fabs(ring->points[ring->count - 1].lon - ring->points[0].lon) > 180 &&
        !close_over_pole(ring, error))
        return false;
    ring_finish(ring);
    return ring->box.east - ring->box.west < 361 ||
           fail(error, STATUS_INPUT, "it winds more than once round the globe");
}

static size_t run_start(const struct ring *ring, size_t node)
{
    return (node - ring->leaves) * RUN;
}

static size_t run_end(const struct ring *ring, size_t node)
{
    size_t end = run_start(ring, node) + RUN;
    return end < ring->count - 1 ? end : ring->count - 1;
}

/* Of the edges under `node`, counted on a ray to the east. */
static int winding(const struct ring *ring, size_t node, struct point point)
{
    const struct box *box = &ring->tree[node];
    if (point.lat < box->south || point.lat >= box->north || point.lon > box->east)
        return 0;
    if (node < ring->leaves)
        return winding(ring, 2 * node, point) + winding(ring, 2 * node + 1, point);
    int sum = 0;
    for (size_t i = run_start(ring, node); i < run_end(ring, node); i++) {
        struct point a = ring->points[i], b = ring->points[i + 1];
        if (a.lat <= point.lat && b.lat > point.lat)
            sum += turn(a, b, point) > 0;
        else if (a.lat > point.lat && b.lat <= point.lat)
            sum -= turn(a, b, point) < 0;
    }
    return sum;
}

bool ring_contains(const struct ring *ring, struct point point)
{
    return point.lon >= ring->box.west && winding(ring, 1, point) != 0;
}

struct edge_search {
    const struct ring *ring;
    struct box box;
    edge_test *test;
    void *context;
};

static bool any_edge(const struct edge_search *search, size_t node)
{
    const struct ring *ring = search->ring;
    if (!box_meets(ring->tree[node], search->box))
        return false;
    if (node < ring->leaves)
        return any_edge(search, 2 * node) || any_edge(search, 2 * node + 1);
    for (size_t i = run_start(ring, node); i < run_end(ring, node); i++)
        if (box_meets(edge_box(ring->points + i), search->box) &&
            search->test(search->context, ring->points + i))
            return true;
    return false;
}

bool ring_any_edge(const struct ring *ring, struct box box, edge_test *test, void *context)
{
    return any_edge(&(struct edge_search){ring, box, test, context}, 1);
}

static bool parts_corners(void *context, const struct point *edge)
{
    const struct box *box = context;
    double a = turn(edge[0], edge[1], (struct point){box->south, box->west});
    double b = turn(edge[0], edge[1], (struct point){box->north, box->east});
    double c = turn(edge[0], edge[1], (struct point){box->south, box->east});
    double d = turn(edge[0], edge[1], (struct point){box->north, box->west});
    return a * b <= 0 || c * d <= 0;
}

bool ring_meets_box(const struct ring *ring, struct box box)
{
    return ring_any_edge(ring, box, parts_corners, &box);
}

/* This is correct for collinear edges too, because their boxes are known to overlap. */
static bool touches_edge(void *context, const struct point *edge)
{
    const struct point *other = context;
    return turn(edge[0], edge[1], other[0]) * turn(edge[0], edge[1], other[1]) <= 0 &&
           turn(other[0], other[1], edge[0]) * turn(other[0], other[1], edge[1]) <= 0;
}

bool ring_meets_edge(const struct ring *ring, struct point a, struct point b)
{
    struct point edge[] = {a, b};
    return ring_any_edge(ring, edge_box(edge), touches_edge, edge);
}

static bool runs_cross(const struct ring *ring, size_t a, size_t b)
{
    const struct point *at = ring->points;
    for (size_t i = run_start(ring, a); i < run_end(ring, a); i++) {
        if (!box_meets(edge_box(at + i), ring->tree[b]))
            continue;
        for (size_t j = a == b ? i + 2 : run_start(ring, b); j < run_end(ring, b); j++)
            if (edges_cross(at[i], at[i + 1], at[j], at[j + 1]))
                return true;
    }
    return false;
}

/* `a` and `b` are on the same level of the tree. */
static bool nodes_cross(const struct ring *ring, size_t a, size_t b, size_t *effort)
{
    if (*effort == 0 || !box_meets(ring->tree[a], ring->tree[b]))
        return false;
    --*effort;
    if (a >= ring->leaves)
        return runs_cross(ring, a, b);
    return nodes_cross(ring, 2 * a, 2 * b, effort) || nodes_cross(ring, 2 * a, 2 * b + 1, effort) ||
           nodes_cross(ring, 2 * a + 1, 2 * b + 1, effort) ||
           (a != b && nodes_cross(ring, 2 * a + 1, 2 * b, effort));
}

bool ring_crosses_itself(const struct ring *ring)
{
    size_t effort = CROSSING_EFFORT * ring->leaves + CROSSING_EXTRA;
    return nodes_cross(ring, 1, 1, &effort);
}

bool ring_is_tangled(const struct ring *ring)
{
    double length = 0;
    for (size_t i = 1; i < ring->count; i++)
        length += fabs(ring->points[i].lat - ring->points[i - 1].lat) +
                  fabs(ring->points[i].lon - ring->points[i - 1].lon);
    return length >
           MAX_TRAVERSALS * (ring->box.north - ring->box.south + ring->box.east - ring->box.west);
}

double ring_area(const struct ring *ring)
{
    double sum = 0;
    for (size_t i = 2; i < ring->count; i++)
        sum += turn(ring->points[0], ring->points[i - 1], ring->points[i]);
    return sum / 2;
}

bool ring_is_flat(const struct ring *ring)
{
    static const double square_centimetre = 1e-14;
    for (size_t i = 2; i < ring->count; i++)
        if (fabs(turn(ring->points[0], ring->points[i - 1], ring->points[i])) > square_centimetre)
            return false;
    return true;
}
