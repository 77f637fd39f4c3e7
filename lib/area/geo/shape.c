#include "area/geo/shape.h"

#include <stdlib.h>

#include "util/base/memory.h"

void shape_release(struct shape *shape)
{
    for (size_t i = 0; i < shape->ring_count; i++)
        ring_release(&shape->rings[i]);
    free(shape->rings);
    *shape = (struct shape){0};
}

void shapes_release(struct shapes *list)
{
    for (size_t i = 0; i < list->count; i++)
        shape_release(&list->items[i]);
    free(list->items);
    *list = (struct shapes){0};
}

struct shape shape_circle(struct point centre, double radius)
{
    centre.lon += turns_toward(centre.lon, 0);
    return (struct shape){.centre = centre, .radius = radius, .box = box_around(centre, radius)};
}

void shape_add_ring(struct shape *polygon, struct ring ring)
{
    if (polygon->ring_count == 0)
        polygon->box = ring.box;
    double turns = turns_toward(box_centre(ring.box).lon, box_centre(polygon->box).lon);
    if (turns != 0) {
        for (size_t i = 0; i < ring.count; i++)
            ring.points[i].lon += turns;
        ring_finish(&ring);
    }
    polygon->rings = memory_grow(polygon->rings, polygon->ring_count, sizeof *polygon->rings);
    polygon->rings[polygon->ring_count++] = ring;
}

void shapes_add(struct shapes *list, struct shape shape)
{
    list->items = memory_grow(list->items, list->count, sizeof *list->items);
    list->items[list->count++] = shape;
}

void shapes_move(struct shapes *list, struct shapes *from)
{
    for (size_t i = 0; i < from->count; i++)
        shapes_add(list, from->items[i]);
    free(from->items);
    *from = (struct shapes){0};
}

/* In the plane, a circle round a pole is a wavy line. It is closed along the pole's latitude. */
static void add_cap(struct ring *ring, struct sector circle, unsigned corners, double pole)
{
    for (unsigned i = 0; i <= corners; i++) {
        double bearing = (pole > 0 ? 0 : 180) + 360.0 * i / corners;
        struct point point = sphere_travel(circle.centre, bearing, circle.radius);
        if (i > 0)
            point.lon += turns_toward(point.lon, ring->points[i - 1].lon);
        ring_add(ring, point);
    }
    ring_add(ring, (struct point){pole, ring->points[corners].lon});
    ring_add(ring, (struct point){pole, ring->points[0].lon});
}

struct ring sector_outline(struct sector sector, unsigned corners)
{
    struct ring ring = {0};
    double pole = copysign(90, sector.centre.lat);
    if (sector.beamwidth > 0) {
        ring_add(&ring, sector.centre);
        for (unsigned i = 0; i < corners; i++) {
            double bearing = sector.azimuth + sector.beamwidth * (0.5 - i / (corners - 1.0));
            ring_add(&ring, sphere_travel(sector.centre, bearing, sector.radius));
        }
    } else if (sector.radius > fabs(pole - sector.centre.lat) * METRES_PER_DEGREE) {
        add_cap(&ring, sector, corners, pole);
    } else {
        for (unsigned i = 0; i < corners; i++)
            ring_add(&ring, sphere_travel(sector.centre, -360.0 * i / corners, sector.radius));
    }
    ring_finish(&ring);
    return ring;
}

struct ring circle_surround(const struct shape *circle, unsigned corners)
{
    /* Edges that are straight on the map sag further where a circle is large or far north. */
    double poleward = lesser(89, greater(fabs(circle->box.south), fabs(circle->box.north)));
    double bend = lesser(3, 1 + 2 * circle->radius / EARTH_RADIUS * tan(poleward * RADIANS));
    double radius = circle->radius * (1 + bend * (1 / cos(M_PI / corners) - 1));
    return sector_outline((struct sector){.centre = circle->centre, .radius = radius}, corners);
}

bool shape_is_flat(const struct shape *shape)
{
    return shape->ring_count ? ring_is_flat(&shape->rings[0]) : shape->radius == 0;
}
