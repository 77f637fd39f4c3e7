/*
 * Reads any octets as polygons, circles, well-known text and fences, and checks the invariants of
 * the geometry on whatever is accepted.
 */
#include <stdlib.h>

#include "area/geo/notation.h"
#include "area/geofence/enclose.h"
#include "util/base/memory.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

/* A shape touches its own corners, and a box round one of them is never called clear of it. */
static void check_point(const struct shape *shape, struct point point)
{
    require(fabs(point.lat) <= 90);
    point.lon += turns_toward(point.lon, 0);
    require(shape_touches_sector(shape, &(struct sector){point, 1, 0, 0}));
    require(shape_overlap(shape, box_around(point, 1)) != OVERLAP_NONE);
    shape_touches_sector(shape, &(struct sector){{point.lat / 1.001, point.lon}, 20000, 45, 60});
}

static void check_shapes(struct shapes *list, bool read, const struct error *error)
{
    require(read == (error->status == STATUS_DONE));
    for (size_t i = 0; i < list->count && i < 4; i++) {
        const struct shape *shape = &list->items[i];
        require(shape->box.south <= shape->box.north && shape->box.west <= shape->box.east);
        check_point(shape, shape->ring_count ? shape->rings[0].points[0] : shape->centre);
    }
    shapes_release(list);
}

/* What is decoded comes out the same when it is encoded and decoded again. */
static void check_fence(const uint8_t *data, size_t size)
{
    struct fence first, second;
    struct error error = {0};
    struct buffer once = {0}, twice = {0};
    if (!fence_decode(&first, data, size, &error))
        return;
    fence_contains(&first, (struct point){46, 14});
    fence_encode(&first, &once);
    require(once.length <= size && fence_decode(&second, once.data, once.length, &error));
    fence_encode(&second, &twice);
    require(once.length == twice.length && first.count == second.count);
    for (size_t i = 0; i < once.length; i++)
        require(once.data[i] == twice.data[i]);
    fence_release(&first);
    fence_release(&second);
    buffer_release(&once);
    buffer_release(&twice);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = string_part((const char *)data, size);
    struct shapes list = {0};
    struct error errors[3] = {0};
    unsigned repairs = 0;
    check_shapes(&list, notation_polygon(text, LATITUDE_FIRST, &list, &repairs, errors), errors);
    check_shapes(&list, notation_circle(text, LATITUDE_FIRST, &list, errors + 1), errors + 1);
    check_shapes(&list, notation_wkt(text, &list, errors + 2), errors + 2);
    check_fence(data, size);
    free(text);
    return 0;
}
