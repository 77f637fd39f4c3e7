#include "area/geo/overlay.h"

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>
#include <stdlib.h>

#include "util/base/memory.h"

enum {
    FINE_CORNERS = 720, /* for a circle */
    COARSE_CORNERS = 32,
    MANY_SHAPES = 100,
    MAX_MEASURED = 5000, /* shapes */
    MITRE_LIMIT = 10,
};

/* GEOS returns NULL on failure. Each function here takes over its geometry and passes a NULL on. */
typedef GEOSContextHandle_t geos;

static void destroy(geos context, GEOSGeometry *geometry)
{
    if (geometry)
        GEOSGeom_destroy_r(context, geometry);
}

/* Starts out as {0}. */
struct parts {
    GEOSGeometry **items;
    unsigned count;
    bool failed;
};

static void parts_add(struct parts *parts, GEOSGeometry *geometry)
{
    parts->failed |= !geometry;
    if (!geometry)
        return;
    parts->items = memory_grow(parts->items, parts->count, sizeof *parts->items);
    parts->items[parts->count++] = geometry;
}

static GEOSGeometry *parts_unite(geos context, struct parts *parts)
{
    GEOSGeometry *all =
        GEOSGeom_createCollection_r(context, GEOS_GEOMETRYCOLLECTION, parts->items, parts->count);
    GEOSGeometry *united = all && !parts->failed ? GEOSUnaryUnion_r(context, all) : NULL;
    destroy(context, all);
    free(parts->items);
    return united;
}

/* A ring of fewer than three corners becomes an open line. */
static GEOSGeometry *from_ring(geos context, const struct ring *ring, double shift)
{
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(context, (unsigned)ring->count, 2);
    if (!points)
        return NULL;
    for (unsigned i = 0; i < ring->count; i++)
        GEOSCoordSeq_setXY_r(context, points, i, ring->points[i].lon + shift, ring->points[i].lat);
    return ring->count < 4 ? GEOSGeom_createLineString_r(context, points)
                           : GEOSGeom_createLinearRing_r(context, points);
}

static GEOSGeometry *make_valid(geos context, GEOSGeometry *polygon)
{
    if (!polygon || GEOSisValid_r(context, polygon) == 1)
        return polygon;
    GEOSMakeValidParams *how = GEOSMakeValidParams_create_r(context);
    GEOSMakeValidParams_setMethod_r(context, how, GEOS_MAKE_VALID_STRUCTURE);
    GEOSMakeValidParams_setKeepCollapsed_r(context, how, false);
    GEOSGeometry *valid = GEOSMakeValidWithParams_r(context, polygon, how);
    GEOSMakeValidParams_destroy_r(context, how);
    destroy(context, polygon);
    return valid;
}

static GEOSGeometry *from_rings(geos context, const struct ring *rings, size_t count, double near)
{
    if (rings[0].count < 4)
        return GEOSGeom_createEmptyPolygon_r(context);
    if (ring_is_tangled(rings) && ring_crosses_itself(rings))
        return NULL;
    double shift = turns_toward(box_centre(rings[0].box).lon, near);
    GEOSGeometry *shell = from_ring(context, &rings[0], shift);
    struct parts holes = {0};
    for (size_t i = 1; shell && i < count; i++)
        if (rings[i].count >= 4)
            parts_add(&holes, from_ring(context, &rings[i], shift));
    GEOSGeometry *polygon =
        shell ? GEOSGeom_createPolygon_r(context, shell, holes.items, holes.count) : NULL;
    free(holes.items);
    return make_valid(context, polygon);
}

/* Shifts the shape by a multiple of 360 degrees, so that it lies nearest to longitude `near`. */
static GEOSGeometry *from_shape(geos context, const struct shape *shape, double near,
                                unsigned corners)
{
    if (shape->ring_count > 0)
        return from_rings(context, shape->rings, shape->ring_count, near);
    struct ring ring = circle_surround(shape, corners);
    GEOSGeometry *polygon = from_rings(context, &ring, 1, near);
    ring_release(&ring);
    return polygon;
}

static struct ring to_ring(geos context, const GEOSGeometry *line)
{
    const GEOSCoordSequence *points = GEOSGeom_getCoordSeq_r(context, line);
    struct ring ring = {0};
    unsigned count = 0;
    GEOSCoordSeq_getSize_r(context, points, &count);
    for (unsigned i = 0; i < count; i++) {
        struct point point;
        GEOSCoordSeq_getXY_r(context, points, i, &point.lon, &point.lat);
        ring_add(&ring, point);
    }
    ring_finish(&ring);
    return ring;
}

static bool to_shapes(geos context, GEOSGeometry *geometry, bool holes, struct shapes *out)
{
    if (!geometry)
        return false;
    for (int i = 0; i < GEOSGetNumGeometries_r(context, geometry); i++) {
        const GEOSGeometry *part = GEOSGetGeometryN_r(context, geometry, i);
        if (GEOSGeomTypeId_r(context, part) != GEOS_POLYGON || GEOSisEmpty_r(context, part))
            continue;
        struct shape polygon = {0};
        shape_add_ring(&polygon, to_ring(context, GEOSGetExteriorRing_r(context, part)));
        for (int j = 0; holes && j < GEOSGetNumInteriorRings_r(context, part); j++)
            shape_add_ring(&polygon, to_ring(context, GEOSGetInteriorRingN_r(context, part, j)));
        shapes_add(out, polygon);
    }
    destroy(context, geometry);
    return true;
}

static struct box box_near(struct box box, struct box other)
{
    return box_shifted(box, turns_toward(box_centre(box).lon, box_centre(other).lon));
}

/* For each hole, whether it lies in one of the shapes. The caller frees the list. */
static bool *find_inner_holes(const struct shapes *shapes, const struct shapes *holes)
{
    bool *inner = memory_zeroed(holes->count, sizeof *inner);
    for (size_t i = 0; i < holes->count; i++) {
        struct box hole = holes->items[i].box;
        for (size_t j = 0; j < shapes->count && !inner[i]; j++) {
            struct box shape = box_near(shapes->items[j].box, hole);
            inner[i] = box_holds(shape, hole) && !box_holds(hole, shape);
        }
    }
    return inner;
}

/* Takes over the shape, and adds what is left of it to `out`. */
static bool cut_shape(geos context, struct shape shape, const struct shapes *holes,
                      const bool *inner, struct shapes *out)
{
    double near = box_centre(shape.box).lon;
    struct parts parts = {0};
    for (size_t i = 0; i < holes->count; i++) {
        struct box hole = box_near(holes->items[i].box, shape.box);
        bool island = inner[i] && shape_encloses(&holes->items[i], &shape);
        if (box_meets(hole, shape.box) && !island && !shape_is_flat(&shape))
            parts_add(&parts, from_shape(context, &holes->items[i], near, FINE_CORNERS));
    }
    if (parts.count == 0) {
        shapes_add(out, shape);
        return !parts.failed;
    }
    GEOSGeometry *whole = from_shape(context, &shape, near, FINE_CORNERS);
    GEOSGeometry *cut = parts_unite(context, &parts);
    GEOSGeometry *rest = whole && cut ? GEOSDifference_r(context, whole, cut) : NULL;
    destroy(context, whole);
    destroy(context, cut);
    shape_release(&shape);
    return to_shapes(context, rest, true, out);
}

bool overlay_cut(struct shapes *shapes, const struct shapes *holes, struct error *error)
{
    if (holes->count == 0)
        return true;
    geos context = GEOS_init_r();
    bool done = true, *inner = find_inner_holes(shapes, holes);
    struct shapes rest = {0};
    for (size_t i = 0; i < shapes->count; i++)
        done &= cut_shape(context, shapes->items[i], holes, inner, &rest);
    free(shapes->items);
    *shapes = rest;
    free(inner);
    GEOS_finish_r(context);
    return done || fail(error, STATUS_INPUT, "it is too tangled to cut holes out of; redraw it");
}

/* Green's theorem on the sphere. */
static double ring_size(const struct ring *ring)
{
    double sum = 0;
    for (size_t i = 1; i < ring->count; i++) {
        struct point a = ring->points[i - 1], b = ring->points[i];
        double half = (b.lat - a.lat) * RADIANS / 2;
        double mean_sine = sin((a.lat + b.lat) * RADIANS / 2) * (half == 0 ? 1 : sin(half) / half);
        sum += (b.lon - a.lon) * RADIANS * mean_sine;
    }
    return fabs(sum) * EARTH_RADIUS * EARTH_RADIUS;
}

double overlay_size(const struct shape *shapes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (i == MAX_MEASURED || (shapes[i].ring_count > 0 && ring_is_tangled(shapes[i].rings)))
            return NAN;
    geos context = GEOS_init_r();
    struct parts parts = {0};
    for (size_t i = 0; i < count; i++)
        parts_add(&parts, from_shape(context, &shapes[i], box_centre(shapes[0].box).lon,
                                     count > MANY_SHAPES ? COARSE_CORNERS : FINE_CORNERS));
    struct shapes united = {0};
    double size = to_shapes(context, parts_unite(context, &parts), true, &united) ? 0 : NAN;
    for (size_t i = 0; i < united.count; i++)
        for (size_t j = 0; j < united.items[i].ring_count; j++)
            size += (j == 0 ? 1 : -1) * ring_size(&united.items[i].rings[j]);
    shapes_release(&united);
    GEOS_finish_r(context);
    return size;
}

/* Takes the outer edge of a buffer around the line, which works even if the line crosses itself. */
static bool surround_ring(geos context, const struct ring *ring, double margin, struct shapes *out)
{
    GEOSGeometry *line = from_ring(context, ring, 0);
    GEOSGeometry *band = line ? GEOSBufferWithStyle_r(context, line, margin, 1, GEOSBUF_CAP_SQUARE,
                                                      GEOSBUF_JOIN_MITRE, MITRE_LIMIT)
                              : NULL;
    destroy(context, line);
    return to_shapes(context, band, false, out);
}

static bool merge_shapes(geos context, struct shapes *shapes)
{
    struct parts parts = {0};
    for (const struct shape *shape = shapes->items; shape < shapes->items + shapes->count; shape++)
        parts_add(&parts, from_rings(context, shape->rings, 1, box_centre(shape->box).lon));
    shapes_release(shapes);
    return to_shapes(context, parts_unite(context, &parts), false, shapes);
}

bool overlay_surround(const struct ring *rings, size_t count, double margin, bool merge,
                      struct shapes *out)
{
    geos context = GEOS_init_r();
    bool done = true;
    for (size_t i = 0; done && i < count; i++)
        done = surround_ring(context, &rings[i], margin, out);
    done = done && (!merge || out->count < 2 || merge_shapes(context, out));
    GEOS_finish_r(context);
    return done;
}
