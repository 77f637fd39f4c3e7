/* Warning Area Coordinates, the fence within which a phone shows an alert. Needs no GEOS. */
#ifndef AREA_GEOFENCE_FENCE_H
#define AREA_GEOFENCE_FENCE_H

#include <jansson.h>

#include "area/geo/sphere.h"
#include "util/base/buffer.h"

enum {
    FENCE_MAX_SHAPES = 10,
    FENCE_MAX_POINTS = 100, /* in all; a polygon's closing point and a circle's centre count */
    FENCE_WAIT_OFF = 0,
    FENCE_WAIT_DEFAULT = 255,
    FENCE_STEPS = 1 << 22, /* of latitude from pole to pole, and of longitude round the globe */
};

#define FENCE_RADIUS_STEP (1000.0 / 64)

struct fence_shape {
    bool circle;
    struct point *points; /* a circle's centre, or a polygon's corners as they were sent */
    size_t count;
    double radius; /* metres */
};

/* Starts out as {0}. */
struct fence {
    bool has_wait;
    unsigned wait; /* seconds that a phone may take to find its position */
    struct fence_shape *shapes;
    size_t count;
};

/* On failure, with STATUS_INPUT, there is nothing to release. */
bool fence_decode(struct fence *fence, const uint8_t *data, size_t size, struct error *error);
void fence_release(struct fence *fence);

/* Adds a shape, with a copy of its points. */
void fence_add(struct fence *fence, struct fence_shape shape);

/* Rounds coordinates down, as the layout says, and a radius up. The fence keeps the limits. */
void fence_encode(const struct fence *fence, struct buffer *out);

/* Where a point lies once it is encoded. */
struct point fence_round(struct point point);

/* Whether a phone there shows the alert: always, if the fence is turned off or has no shape. */
bool fence_contains(const struct fence *fence, struct point position);

/*
 * Whether an encoded fence is sure to enclose all of an info's `areas`. False when in doubt, which
 * includes any area that has only geocodes. For those, first compare the old fence with the new.
 */
bool fence_encloses(const uint8_t *data, size_t size, const json_t *areas);

#endif
