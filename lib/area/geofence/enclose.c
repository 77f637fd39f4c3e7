#include "area/geofence/enclose.h"

#include "area/geo/area.h"

static struct shape to_shape(const struct fence_shape *shape)
{
    if (shape->circle)
        return shape_circle(shape->points[0], shape->radius + FENCE_CIRCLE_SLACK);
    struct ring ring = {0};
    for (size_t i = 0; i < shape->count; i++) {
        struct point point = shape->points[i];
        if (i > 0)
            point.lon += turns_toward(point.lon, ring.points[i - 1].lon);
        ring_add(&ring, point);
    }
    ring_finish(&ring);
    struct shape polygon = {0};
    shape_add_ring(&polygon, ring);
    return polygon;
}

void fence_shapes(const struct fence *fence, struct shapes *list)
{
    for (size_t i = 0; i < fence->count; i++)
        shapes_add(list, to_shape(&fence->shapes[i]));
}

static bool is_open(const struct fence *fence)
{
    return fence->count == 0 || (fence->has_wait && fence->wait == FENCE_WAIT_OFF);
}

bool fence_contains(const struct fence *fence, struct point position)
{
    struct shapes list = {0};
    fence_shapes(fence, &list);
    bool inside = is_open(fence);
    for (size_t i = 0; i < list.count && !inside; i++)
        inside = shape_touches_sector(&list.items[i], &(struct sector){.centre = position});
    shapes_release(&list);
    return inside;
}

static bool any_encloses(const struct shapes *fence, const struct shape *shape)
{
    for (size_t i = 0; i < fence->count; i++)
        if (shape_encloses(&fence->items[i], shape))
            return true;
    return false;
}

bool fence_shapes_enclose(const struct shapes *fence, const struct shapes *shapes)
{
    for (size_t i = 0; i < shapes->count; i++)
        if (!any_encloses(fence, &shapes->items[i]))
            return false;
    return true;
}

static bool encloses_areas(const struct fence *fence, const json_t *list)
{
    struct error ignored = {0};
    struct geo_areas areas = {0};
    struct shapes outer = {0};
    fence_shapes(fence, &outer);
    bool sure = areas_parse(&areas, list, LATITUDE_FIRST, &ignored);
    for (size_t i = 0; sure && i < areas.count; i++) {
        const struct geo_area *area = &areas.items[i];
        sure = area->geocodes ? area->redundant : fence_shapes_enclose(&outer, &area->shapes);
    }
    shapes_release(&outer);
    areas_release(&areas);
    return sure;
}

bool fence_encloses(const uint8_t *data, size_t size, const json_t *areas)
{
    struct error ignored = {0};
    struct fence fence;
    if (!fence_decode(&fence, data, size, &ignored))
        return false;
    bool sure = is_open(&fence) || encloses_areas(&fence, areas);
    fence_release(&fence);
    return sure;
}
