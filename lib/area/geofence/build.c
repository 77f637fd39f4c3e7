/*
 * Polygons are processed in steps, the units in which a fence encodes coordinates. Rounding to
 * whole steps moves a corner by less than MARGIN. Each result is encoded, decoded again, and
 * checked to enclose the original.
 */
#include "area/geofence/build.h"

#include <stdlib.h>

#include "area/geo/overlay.h"
#include "area/geofence/enclose.h"
#include "area/geofence/reduce.h"
#include "util/base/memory.h"

#define MARGIN 0.8
#define LAT_STEPS (FENCE_STEPS / 180.0) /* in a degree */
#define LON_STEPS (FENCE_STEPS / 360.0)
#define MAX_RADIUS (((1 << 20) - 1) * FENCE_RADIUS_STEP)

enum {
    WORKING_POINTS = 2000, /* the most that reduce_points() is given */
    WORKING_SHAPES = 1000,
    BINS = 24,       /* more than WORKING_SHAPES are clustered on a grid of BINS by BINS */
    FEW_CIRCLES = 3, /* these stay circles however many polygons there are */
    CIRCLE_CORNERS = 48,
    ATTEMPTS = 4,
};

struct fence_input {
    struct shapes original; /* borrows what its items point to */
    struct ring *rings;     /* in steps: all that is not sent as a circle */
    size_t ring_count;
    size_t circles;
    bool keep_circles;
    bool boxed; /* a box stands for a tangled ring */
};

static struct shapes borrow_shapes(const struct geo_areas *areas)
{
    struct shapes all = {0};
    for (size_t i = 0; i < areas->count; i++)
        for (size_t j = 0; j < areas->items[i].shapes.count; j++)
            shapes_add(&all, areas->items[i].shapes.items[j]);
    return all;
}

static void add_in_steps(struct fence_input *input, const struct ring *ring)
{
    double shift =
        turns_toward(box_centre(ring->box).lon, box_centre(input->original.items[0].box).lon);
    struct ring steps = {0};
    for (size_t i = 0; i < ring->count; i++)
        ring_add(&steps, (struct point){ring->points[i].lat * LAT_STEPS,
                                        (ring->points[i].lon + shift) * LON_STEPS});
    ring_finish(&steps);
    if (ring_is_tangled(ring)) {
        struct box box = steps.box;
        ring_release(&steps);
        steps = ring_of_box(box);
        input->boxed = true;
    }
    input->rings = memory_grow(input->rings, input->ring_count, sizeof *input->rings);
    input->rings[input->ring_count++] = steps;
}

static void release_rings(struct ring *rings, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ring_release(&rings[i]);
    free(rings);
}

static size_t bin_of(double value, double least, double most)
{
    return (size_t)((value - least) / (most - least + 1) * BINS);
}

/* A fence cannot keep so many shapes apart, so each cluster of them is replaced by its box. */
static void gather_in_bins(struct fence_input *input)
{
    struct box all = BOX_EMPTY, bins[BINS * BINS];
    for (size_t i = 0; i < COUNT_OF(bins); i++)
        bins[i] = BOX_EMPTY;
    for (size_t i = 0; i < input->ring_count; i++)
        all = box_join(all, input->rings[i].box);
    for (size_t i = 0; i < input->ring_count; i++) {
        struct point at = box_centre(input->rings[i].box);
        size_t bin =
            bin_of(at.lat, all.south, all.north) * BINS + bin_of(at.lon, all.west, all.east);
        bins[bin] = box_join(bins[bin], input->rings[i].box);
        ring_release(&input->rings[i]);
    }
    input->ring_count = 0;
    for (size_t i = 0; i < COUNT_OF(bins); i++)
        if (bins[i].south <= bins[i].north)
            input->rings[input->ring_count++] = ring_of_box(bins[i]);
}

static void lay_out(struct fence_input *input)
{
    const struct shapes *all = &input->original;
    for (size_t i = 0; i < all->count; i++)
        input->circles += all->items[i].ring_count == 0;
    input->keep_circles = all->count <= FENCE_MAX_SHAPES || input->circles <= FEW_CIRCLES;
    for (size_t i = 0; i < all->count; i++) {
        const struct shape *shape = &all->items[i];
        if (shape->ring_count > 0) {
            add_in_steps(input, &shape->rings[0]);
        } else if (!input->keep_circles) {
            struct ring ring =
                circle_surround(shape, all->count > WORKING_SHAPES ? 8 : CIRCLE_CORNERS);
            add_in_steps(input, &ring);
            ring_release(&ring);
        }
    }
    if (input->ring_count > WORKING_SHAPES)
        gather_in_bins(input);
}

static void add_circles(struct fence *fence, const struct shapes *all)
{
    for (size_t i = 0; i < all->count; i++) {
        const struct shape *shape = &all->items[i];
        if (shape->ring_count > 0)
            continue;
        struct point centre = fence_round(shape->centre);
        double moved = sphere_distance(centre, shape->centre);
        double radius = shape->radius + (moved > 0.9 * FENCE_CIRCLE_SLACK ? moved : 0);
        fence_add(fence, (struct fence_shape){true, &centre, 1, lesser(radius, MAX_RADIUS)});
    }
}

static void add_polygons(struct fence *fence, struct shapes *polygons)
{
    for (size_t i = 0; i < polygons->count; i++) {
        struct ring *ring = polygons->items[i].rings;
        for (struct point *at = ring->points; at < ring->points + ring->count; at++)
            *at = (struct point){round(at->lat) / LAT_STEPS, round(at->lon) / LON_STEPS};
        fence_add(fence, (struct fence_shape){false, ring->points, ring->count, 0});
    }
}

/* Leaves `out` empty where the tolerance is too fine to be worth the work. */
static bool surround_thinned(const struct fence_input *input, double tolerance, struct shapes *out)
{
    struct ring *thinned = memory_zeroed(input->ring_count, sizeof *thinned);
    size_t points = 0;
    for (size_t i = 0; i < input->ring_count; i++)
        points += (thinned[i] = reduce_thin(&input->rings[i], tolerance)).count;
    bool done = points > WORKING_POINTS + 8 * input->ring_count ||
                overlay_surround(thinned, input->ring_count, MARGIN + 1.02 * tolerance, true, out);
    release_rings(thinned, input->ring_count);
    return done;
}

/* Doubles `*tolerance` until the polygons have few enough points for reduce_points(). */
static bool surround_roughly(const struct fence_input *input, double *tolerance, struct shapes *out)
{
    while (*tolerance < FENCE_STEPS && surround_thinned(input, *tolerance, out)) {
        *tolerance = greater(0.5, 2 * *tolerance);
        if (out->count > 0 && reduce_count(out) <= WORKING_POINTS)
            return true;
        shapes_release(out);
    }
    return false;
}

static bool is_sound(const struct fence *fence, const struct shapes *original)
{
    struct buffer octets = {0};
    struct fence decoded;
    struct shapes shapes = {0};
    struct error ignored = {0};
    fence_encode(fence, &octets);
    bool sound = fence_decode(&decoded, octets.data, octets.length, &ignored);
    fence_shapes(&decoded, &shapes);
    /* A phone takes a polygon of more than half the globe's width the other way round. */
    for (size_t i = 0; sound && i < shapes.count; i++)
        sound = shapes.items[i].ring_count == 0 ||
                shapes.items[i].box.east - shapes.items[i].box.west < 180;
    sound = sound && fence_shapes_enclose(&shapes, original);
    shapes_release(&shapes);
    fence_release(&decoded);
    buffer_release(&octets);
    return sound;
}

/* With a NULL tolerance, takes the shapes as they are, if they keep the limits. */
static bool attempt(struct fence *fence, const struct fence_input *input, double *tolerance)
{
    if (input->keep_circles)
        add_circles(fence, &input->original);
    size_t shapes = FENCE_MAX_SHAPES - fence->count, points = FENCE_MAX_POINTS - fence->count;
    struct shapes polygons = {0};
    bool done =
        tolerance
            ? surround_roughly(input, tolerance, &polygons) && reduce_shapes(&polygons, shapes)
            : overlay_surround(input->rings, input->ring_count, MARGIN, false, &polygons) &&
                  polygons.count <= shapes;
    done = done && reduce_points(&polygons, points);
    if (done)
        add_polygons(fence, &polygons);
    shapes_release(&polygons);
    if (done && is_sound(fence, &input->original))
        return true;
    fence_release(fence);
    return false;
}

static bool within_limits(const struct fence_input *input)
{
    size_t points = input->circles;
    for (size_t i = 0; i < input->ring_count; i++)
        points += input->rings[i].count;
    return !input->boxed && input->original.count <= FENCE_MAX_SHAPES && points <= FENCE_MAX_POINTS;
}

static bool build(struct fence *fence, struct fence_input *input, bool *reduced,
                  struct error *error)
{
    for (size_t i = 0; i < input->original.count; i++)
        if (input->original.items[i].ring_count == 0 && input->original.items[i].radius == 0)
            return fail(error, STATUS_INPUT,
                        "a circle of radius 0 stands for the cells that cover it");
    bool flat = true;
    for (size_t i = 0; flat && i < input->original.count; i++)
        flat = shape_is_flat(&input->original.items[i]);
    if (flat)
        return fail(error, STATUS_INPUT, "its shapes enclose no ground");
    lay_out(input);
    *reduced = !within_limits(input) || !attempt(fence, input, NULL);
    double tolerance = 0;
    for (unsigned i = 0; i < ATTEMPTS && fence->count == 0; i++)
        attempt(fence, input, &tolerance);
    return fence->count > 0 ||
           fail(error, STATUS_INPUT, "the area reaches too near a pole or too far round the globe");
}

bool fence_build(struct fence *fence, const struct geo_areas *areas, bool *reduced,
                 struct error *error)
{
    struct fence_input input = {.original = borrow_shapes(areas)};
    bool done = build(fence, &input, reduced, error);
    release_rings(input.rings, input.ring_count);
    free(input.original.items);
    return done;
}

double fence_size(const struct fence *fence)
{
    struct shapes shapes = {0};
    fence_shapes(fence, &shapes);
    double size = overlay_size(shapes.items, shapes.count);
    shapes_release(&shapes);
    return size;
}

double fence_areas_size(const struct geo_areas *areas)
{
    struct shapes all = borrow_shapes(areas);
    double size = overlay_size(all.items, all.count);
    free(all.items);
    return size;
}
