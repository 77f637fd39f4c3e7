/* The layout that Android's CellBroadcastService reads; ATIS-0700041 defines it. */
#include "area/geofence/fence.h"

#include <stdlib.h>

#include "util/base/memory.h"

enum tag {
    TAG_WAIT = 1,
    TAG_POLYGON = 2,
    TAG_CIRCLE = 3,
};

enum {
    TAG_BITS = 4,
    LENGTH_BITS = 10,
    SPARE_BITS = 2,
    HEADER_SIZE = 2,
    COORDINATE_BITS = 22,
    POINT_BITS = 2 * COORDINATE_BITS,
    RADIUS_BITS = 20,
    CIRCLE_SIZE = HEADER_SIZE + (POINT_BITS + RADIUS_BITS) / 8,
};

/*
 * A fraction of a step that is allowed for when rounding down, so that a coordinate printed with
 * six decimals encodes to the same step again.
 */
#define PRINTING_ERROR 0.012

void fence_release(struct fence *fence)
{
    for (size_t i = 0; i < fence->count; i++)
        free(fence->shapes[i].points);
    free(fence->shapes);
    *fence = (struct fence){0};
}

void fence_add(struct fence *fence, struct fence_shape shape)
{
    shape.points = memory_copy(shape.points, shape.count * sizeof *shape.points);
    fence->shapes = memory_grow(fence->shapes, fence->count, sizeof *fence->shapes);
    fence->shapes[fence->count++] = shape;
}

static uint32_t take_bits(const uint8_t *data, size_t *at, unsigned count)
{
    uint32_t value = 0;
    for (; count > 0; count--, ++*at)
        value = value << 1 | ((unsigned)data[*at / 8] >> (7 - *at % 8) & 1U);
    return value;
}

static struct point point_at_steps(uint32_t lat, uint32_t lon)
{
    return (struct point){lat * 180.0 / FENCE_STEPS - 90, lon * 360.0 / FENCE_STEPS - 180};
}

static void decode_shape(struct fence *fence, bool circle, const uint8_t *content, size_t size)
{
    struct point points[(1 << LENGTH_BITS) * 8 / POINT_BITS];
    struct fence_shape shape = {circle, points, size * 8 / POINT_BITS, 0};
    size_t at = 0;
    for (size_t i = 0; i < shape.count; i++) {
        uint32_t lat = take_bits(content, &at, COORDINATE_BITS);
        points[i] = point_at_steps(lat, take_bits(content, &at, COORDINATE_BITS));
    }
    if (circle)
        shape.radius = take_bits(content, &at, RADIUS_BITS) * FENCE_RADIUS_STEP;
    fence_add(fence, shape);
}

static bool decode_element(struct fence *fence, const uint8_t *data, size_t size, size_t *length,
                           struct error *error)
{
    if (size < HEADER_SIZE)
        return fail(error, STATUS_INPUT, "the element is cut short");
    size_t at = 0;
    unsigned tag = take_bits(data, &at, TAG_BITS);
    *length = take_bits(data, &at, LENGTH_BITS);
    if (*length < HEADER_SIZE || *length > size)
        return fail(error, STATUS_INPUT, "length %zu, with %zu octets left", *length, size);
    size_t content = *length - HEADER_SIZE;
    if (tag < TAG_WAIT || tag > TAG_CIRCLE)
        return fail(error, STATUS_INPUT, "unknown tag %u", tag);
    if (tag == TAG_WAIT     ? content != 1
        : tag == TAG_CIRCLE ? *length != CIRCLE_SIZE
                            : content * 8 / POINT_BITS < 3 || content * 8 % POINT_BITS >= 8)
        return fail(error, STATUS_INPUT, "length %zu does not fit tag %u", *length, tag);
    if (tag == TAG_WAIT) {
        fence->has_wait = true;
        fence->wait = data[HEADER_SIZE];
    } else {
        decode_shape(fence, tag == TAG_CIRCLE, data + HEADER_SIZE, content);
    }
    return true;
}

bool fence_decode(struct fence *fence, const uint8_t *data, size_t size, struct error *error)
{
    *fence = (struct fence){0};
    for (size_t at = 0, length; at < size; at += length) {
        if (!decode_element(fence, data + at, size - at, &length, error)) {
            fence_release(fence);
            return fail_at(error, "octet %zu", at + 1);
        }
    }
    return true;
}

/* `*used` counts the bits in the last octet. */
static void add_bits(struct buffer *out, unsigned *used, uint32_t value, unsigned count)
{
    while (count-- > 0) {
        if (*used == 0)
            buffer_add(out, "", 1);
        out->data[out->length - 1] |= (uint8_t)((value >> count & 1) << (7 - *used));
        *used = (*used + 1) % 8;
    }
}

static void add_header(struct buffer *out, enum tag tag, size_t content_bits)
{
    unsigned used = 0;
    add_bits(out, &used, tag, TAG_BITS);
    add_bits(out, &used, (uint32_t)(HEADER_SIZE + (content_bits + 7) / 8), LENGTH_BITS);
    add_bits(out, &used, 0, SPARE_BITS);
}

static uint32_t latitude_steps(double lat)
{
    double steps = floor((lat + 90) / 180 * FENCE_STEPS + PRINTING_ERROR);
    return (uint32_t)greater(0, lesser(steps, FENCE_STEPS - 1));
}

static uint32_t longitude_steps(double lon)
{
    double steps = floor((lon + 180) / 360 * FENCE_STEPS + PRINTING_ERROR);
    return (uint32_t)(int64_t)steps % FENCE_STEPS;
}

struct point fence_round(struct point point)
{
    return point_at_steps(latitude_steps(point.lat), longitude_steps(point.lon));
}

static void encode_shape(const struct fence_shape *shape, struct buffer *out)
{
    add_header(out, shape->circle ? TAG_CIRCLE : TAG_POLYGON,
               shape->count * POINT_BITS + (shape->circle ? RADIUS_BITS : 0));
    unsigned used = 0;
    for (size_t i = 0; i < shape->count; i++) {
        add_bits(out, &used, latitude_steps(shape->points[i].lat), COORDINATE_BITS);
        add_bits(out, &used, longitude_steps(shape->points[i].lon), COORDINATE_BITS);
    }
    if (shape->circle)
        add_bits(out, &used, (uint32_t)ceil(shape->radius / FENCE_RADIUS_STEP), RADIUS_BITS);
}

void fence_encode(const struct fence *fence, struct buffer *out)
{
    if (fence->has_wait) {
        add_header(out, TAG_WAIT, 8);
        buffer_add(out, &(uint8_t){(uint8_t)fence->wait}, 1);
    }
    for (size_t i = 0; i < fence->count; i++)
        encode_shape(&fence->shapes[i], out);
}
