#include "area/geo/sphere.h"

static double clamp_unit(double value)
{
    return lesser(1, greater(-1, value));
}

struct box box_around(struct point centre, double radius)
{
    double height = radius / METRES_PER_DEGREE, width = 180;
    if (fabs(centre.lat) + height < 90)
        width = asin(clamp_unit(sin(height * RADIANS) / cos(centre.lat * RADIANS))) / RADIANS;
    return (struct box){greater(-90, centre.lat - height), centre.lon - width,
                        lesser(90, centre.lat + height), centre.lon + width};
}

double sphere_distance(struct point a, struct point b)
{
    double lat = sin((b.lat - a.lat) * RADIANS / 2), lon = sin((b.lon - a.lon) * RADIANS / 2);
    double haversine = lat * lat + cos(a.lat * RADIANS) * cos(b.lat * RADIANS) * lon * lon;
    return 2 * EARTH_RADIUS * asin(sqrt(lesser(1, fabs(haversine))));
}

struct point sphere_travel(struct point from, double bearing, double distance)
{
    struct origin origin = origin_at(from);
    double angle = distance / EARTH_RADIUS;
    double north = sin(angle) * cos(bearing * RADIANS), east = sin(angle) * sin(bearing * RADIANS);
    double sin_lat = origin.sin_lat * cos(angle) + origin.cos_lat * north;
    double lon = atan2(east, origin.cos_lat * cos(angle) - origin.sin_lat * north);
    return (struct point){asin(clamp_unit(sin_lat)) / RADIANS, from.lon + lon / RADIANS};
}

struct origin origin_at(struct point centre)
{
    return (struct origin){centre, sin(centre.lat * RADIANS), cos(centre.lat * RADIANS)};
}

struct offset origin_offset(const struct origin *origin, struct point point)
{
    double lat = point.lat * RADIANS, lon = (point.lon - origin->at.lon) * RADIANS;
    double east = cos(lat) * sin(lon), toward = cos(lat) * cos(lon);
    double north = origin->cos_lat * sin(lat) - origin->sin_lat * toward;
    double up = origin->sin_lat * sin(lat) + origin->cos_lat * toward;
    double across = sqrt(east * east + north * north);
    double distance = EARTH_RADIUS * atan2(across, up);
    if (across == 0)
        return (struct offset){0, distance};
    return (struct offset){east * distance / across, north * distance / across};
}
