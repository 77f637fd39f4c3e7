/* Positions and boxes in degrees, distances in metres on a sphere. */
#ifndef AREA_GEO_SPHERE_H
#define AREA_GEO_SPHERE_H

#include <math.h>
#include <stdbool.h>

#define EARTH_RADIUS 6371008.8 /* the mean radius of WGS 84 */
#define RADIANS (M_PI / 180)
#define METRES_PER_DEGREE (EARTH_RADIUS * RADIANS)

struct point {
    double lat;
    double lon;
};

/* `west` is never above `east`: across the antimeridian one of them lies beyond 180. */
struct box {
    double south, west, north, east;
};

#define BOX_EMPTY ((struct box){INFINITY, INFINITY, -INFINITY, -INFINITY})

/* Metres east and north of a centre, true in distance and bearing from it. */
struct offset {
    double x, y;
};

/* A centre from which many offsets are taken. */
struct origin {
    struct point at;
    double sin_lat, cos_lat;
};

/* Unlike fmin() and fmax(), these compile to one instruction. */
static inline double lesser(double a, double b)
{
    return a < b ? a : b;
}

static inline double greater(double a, double b)
{
    return a > b ? a : b;
}

static inline struct box box_join(struct box a, struct box b)
{
    return (struct box){lesser(a.south, b.south), lesser(a.west, b.west), greater(a.north, b.north),
                        greater(a.east, b.east)};
}

static inline struct box box_at(struct point point)
{
    return (struct box){point.lat, point.lon, point.lat, point.lon};
}

static inline struct box box_shifted(struct box box, double lon)
{
    return (struct box){box.south, box.west + lon, box.north, box.east + lon};
}

/* In the plane: these two know nothing of the antimeridian. */
static inline bool box_meets(struct box a, struct box b)
{
    return a.south <= b.north && b.south <= a.north && a.west <= b.east && b.west <= a.east;
}

static inline bool box_holds(struct box outer, struct box inner)
{
    return outer.south <= inner.south && outer.north >= inner.north && outer.west <= inner.west &&
           outer.east >= inner.east;
}

static inline struct point box_centre(struct box box)
{
    return (struct point){(box.south + box.north) / 2, (box.west + box.east) / 2};
}

/* The multiple of 360 degrees that, added to `lon`, brings it within 180 of `near`. */
static inline double turns_toward(double lon, double near)
{
    return fabs(near - lon) <= 180 ? 0 : 360 * round((near - lon) / 360);
}

struct box box_around(struct point centre, double radius);

double sphere_distance(struct point a, struct point b);

/* `bearing` is in degrees clockwise from north. The longitude stays within 180 of the start. */
struct point sphere_travel(struct point from, double bearing, double distance);

struct origin origin_at(struct point centre);
struct offset origin_offset(const struct origin *origin, struct point point);

#endif
