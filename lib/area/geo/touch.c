/* Polygons are flat in latitude and longitude; circles and sectors lie on the sphere. */
#include "area/geo/shape.h"

enum {
    MAX_HALVINGS = 24,
    ENCLOSURE_SAMPLES = 64, /* for each degree of an edge */
};

/*
 * An upper bound on the length of any line in the box that is straight in latitude and longitude.
 */
static double box_diagonal(struct box box)
{
    double widest = box.south > 0 ? box.south : lesser(0, box.north);
    double x = (box.east - box.west) * cos(widest * RADIANS), y = box.north - box.south;
    return sqrt(x * x + y * y) * METRES_PER_DEGREE;
}

/*
 * The least and greatest multiple of 360 degrees by which `moved` can be shifted to meet `fixed`.
 */
static int first_turn(struct box moved, struct box fixed)
{
    return (int)ceil((fixed.west - moved.east) / 360);
}

static int last_turn(struct box moved, struct box fixed)
{
    return (int)floor((fixed.east - moved.west) / 360);
}

static struct point turned(struct point point, int turns)
{
    return (struct point){point.lat, point.lon + 360.0 * turns};
}

static bool polygon_contains(const struct shape *polygon, struct point point)
{
    if (!ring_contains(&polygon->rings[0], point))
        return false;
    for (size_t i = 1; i < polygon->ring_count; i++)
        if (ring_contains(&polygon->rings[i], point))
            return false;
    return true;
}

static enum overlap circle_overlap(const struct shape *circle, struct box box)
{
    double distance = sphere_distance(circle->centre, box_centre(box));
    double reach = box_diagonal(box) / 2 + TOUCH_DISTANCE;
    if (distance - reach > circle->radius)
        return OVERLAP_NONE;
    return distance + reach < circle->radius ? OVERLAP_WHOLE : OVERLAP_UNSURE;
}

static enum overlap polygon_overlap(const struct shape *polygon, struct box box)
{
    for (size_t i = 0; i < polygon->ring_count; i++)
        if (ring_meets_box(&polygon->rings[i], box))
            return OVERLAP_UNSURE;
    return polygon_contains(polygon, box_centre(box)) ? OVERLAP_WHOLE : OVERLAP_NONE;
}

enum overlap shape_overlap(const struct shape *shape, struct box box)
{
    enum overlap most = OVERLAP_NONE;
    if (box.south > shape->box.north || box.north < shape->box.south)
        return most;
    for (int turns = first_turn(box, shape->box); turns <= last_turn(box, shape->box); turns++) {
        enum overlap overlap = shape->ring_count
                                   ? polygon_overlap(shape, box_shifted(box, 360.0 * turns))
                                   : circle_overlap(shape, box);
        most = overlap > most ? overlap : most;
    }
    return most;
}

static double length(struct offset offset)
{
    return sqrt(offset.x * offset.x + offset.y * offset.y);
}

static struct offset between(struct offset a, struct offset b, double part)
{
    return (struct offset){a.x + (b.x - a.x) * part, a.y + (b.y - a.y) * part};
}

/* The point of a line that is nearest to 0,0. */
static struct offset nearest(struct offset a, struct offset b)
{
    double x = b.x - a.x, y = b.y - a.y, square = x * x + y * y;
    return square > 0 ? between(a, b, lesser(1, greater(0, -(a.x * x + a.y * y) / square))) : a;
}

/* Degrees by which a direction lies outside the beam; not above 0 where it is within. */
static double off_beam(const struct sector *sector, struct offset toward)
{
    double bearing = atan2(toward.x, toward.y) / RADIANS;
    return fabs(remainder(bearing - sector->azimuth, 360)) - sector->beamwidth / 2;
}

static bool line_meets_side(struct offset a, struct offset b, double bearing, double radius)
{
    struct offset along = {sin(bearing * RADIANS), cos(bearing * RADIANS)};
    double left_a = along.x * a.y - along.y * a.x, left_b = along.x * b.y - along.y * b.x;
    if (left_a * left_b > 0 || left_a == left_b)
        return false;
    struct offset crossing = between(a, b, left_a / (left_a - left_b));
    double distance = crossing.x * along.x + crossing.y * along.y;
    return distance >= 0 && distance <= radius;
}

/* A line whose nearest point is outside the beam can only enter it through a side. */
static bool line_meets_sector(const struct sector *sector, struct offset a, struct offset b)
{
    struct offset near = nearest(a, b);
    if (length(near) > sector->radius + TOUCH_DISTANCE)
        return false;
    if (sector->beamwidth == 0 || length(near) <= TOUCH_DISTANCE || off_beam(sector, near) <= 0)
        return true;
    return line_meets_side(a, b, sector->azimuth - sector->beamwidth / 2, sector->radius) ||
           line_meets_side(a, b, sector->azimuth + sector->beamwidth / 2, sector->radius);
}

/* A sector, made ready to be tried against many edges. */
struct probe {
    const struct sector *sector;
    struct origin origin;
    double narrowest; /* the least length of a degree of longitude within its reach */
};

/*
 * In the sector's projection an edge is a curve. It is halved until each part is either out of
 * reach or nearly straight.
 */
static bool curve_meets_sector(const struct probe *probe, struct point a, struct point b,
                               struct offset from, struct offset to, unsigned halvings)
{
    struct box box = box_join(box_at(a), box_at(b));
    struct point middle = box_centre(box);
    struct offset seen = origin_offset(&probe->origin, middle), chord = between(from, to, 0.5);
    if (length(seen) - box_diagonal(box) / 2 > probe->sector->radius + TOUCH_DISTANCE)
        return false;
    double bend = length((struct offset){seen.x - chord.x, seen.y - chord.y});
    bool brief = box.east - box.west < 1 && box.north - box.south < 1;
    if (halvings == MAX_HALVINGS || (brief && bend < TOUCH_DISTANCE + probe->sector->radius * 1e-6))
        return line_meets_sector(probe->sector, from, seen) ||
               line_meets_sector(probe->sector, seen, to);
    return curve_meets_sector(probe, a, middle, from, seen, halvings + 1) ||
           curve_meets_sector(probe, middle, b, seen, to, halvings + 1);
}

static struct offset flat_offset(const struct probe *probe, struct point point)
{
    return (struct offset){(point.lon - probe->origin.at.lon) * probe->narrowest,
                           (point.lat - probe->origin.at.lat) * METRES_PER_DEGREE};
}

static bool edge_meets_sector(void *context, const struct point *edge)
{
    const struct probe *probe = context;
    /* The flat distance never exceeds the true one, so it rules out most edges cheaply. */
    struct offset a = flat_offset(probe, edge[0]), b = flat_offset(probe, edge[1]);
    if (length(nearest(a, b)) > probe->sector->radius + TOUCH_DISTANCE)
        return false;
    return curve_meets_sector(probe, edge[0], edge[1], origin_offset(&probe->origin, edge[0]),
                              origin_offset(&probe->origin, edge[1]), 0);
}

static bool outline_meets_sector(const struct shape *polygon, const struct sector *sector)
{
    struct box reach = box_around(sector->centre, sector->radius + TOUCH_DISTANCE);
    double poleward = greater(fabs(reach.south), fabs(reach.north));
    struct probe probe = {sector, origin_at(sector->centre),
                          cos(poleward * RADIANS) * METRES_PER_DEGREE};
    int last = last_turn(reach, polygon->box);
    for (int turns = first_turn(reach, polygon->box); turns <= last; turns++) {
        probe.origin.at = turned(sector->centre, turns);
        for (size_t i = 0; i < polygon->ring_count; i++)
            if (ring_any_edge(&polygon->rings[i], box_shifted(reach, 360.0 * turns),
                              edge_meets_sector, &probe))
                return true;
    }
    return false;
}

static bool polygon_holds_position(const struct shape *polygon, struct point position)
{
    position.lon += turns_toward(position.lon, box_centre(polygon->box).lon);
    return polygon_contains(polygon, position);
}

/* By the right triangle whose hypotenuse is `distance`, at `angle` to a side of the sector. */
static double distance_to_side(double distance, double angle, double side)
{
    double far = distance / EARTH_RADIUS;
    double ahead = sin(far) * cos(angle * RADIANS), aside = sin(far) * sin(angle * RADIANS);
    double foot = atan2(ahead, cos(far));
    if (foot >= 0 && foot <= side / EARTH_RADIUS)
        return asin(fabs(aside)) * EARTH_RADIUS;
    struct point there = sphere_travel((struct point){0, 0}, 90 - angle, distance);
    return lesser(distance, sphere_distance(there, (struct point){0, side / METRES_PER_DEGREE}));
}

static bool circle_touches_sector(const struct shape *circle, const struct sector *sector)
{
    double reach = circle->radius + TOUCH_DISTANCE;
    double distance = sphere_distance(circle->centre, sector->centre);
    if (distance > reach + sector->radius)
        return false;
    if (distance <= reach || sector->beamwidth == 0)
        return true;
    struct origin origin = origin_at(sector->centre);
    double angle = off_beam(sector, origin_offset(&origin, circle->centre));
    return angle <= 0 || distance_to_side(distance, angle, sector->radius) <= reach;
}

bool shape_touches_sector(const struct shape *shape, const struct sector *sector)
{
    if (shape->ring_count == 0)
        return circle_touches_sector(shape, sector);
    return polygon_holds_position(shape, sector->centre) || outline_meets_sector(shape, sector);
}

static bool ring_meets_polygon(const struct ring *ring, const struct shape *polygon)
{
    int last = last_turn(ring->box, polygon->box);
    for (int turns = first_turn(ring->box, polygon->box); turns <= last; turns++)
        for (size_t i = 0; i < polygon->ring_count; i++)
            for (size_t j = 1; j < ring->count; j++)
                if (ring_meets_edge(&polygon->rings[i], turned(ring->points[j - 1], turns),
                                    turned(ring->points[j], turns)))
                    return true;
    return false;
}

static struct sector as_sector(const struct shape *circle)
{
    return (struct sector){.centre = circle->centre, .radius = circle->radius};
}

bool shape_touches_polygon(const struct shape *shape, const struct shape *polygon)
{
    if (shape->ring_count == 0) {
        struct sector circle = as_sector(shape);
        return shape_touches_sector(polygon, &circle);
    }
    for (size_t i = 0; i < polygon->ring_count; i++)
        if (ring_meets_polygon(&polygon->rings[i], shape))
            return true;
    return polygon_holds_position(shape, polygon->rings[0].points[0]) ||
           polygon_holds_position(polygon, shape->rings[0].points[0]);
}

/* An edge is no great circle, so it can leave a circle that holds both its ends. */
static bool circle_holds_ring(const struct shape *circle, const struct ring *ring)
{
    for (size_t i = 1; i < ring->count; i++) {
        struct point a = ring->points[i - 1], b = ring->points[i];
        unsigned steps =
            1 + (unsigned)((fabs(b.lat - a.lat) + fabs(b.lon - a.lon)) * ENCLOSURE_SAMPLES);
        for (unsigned step = 0; step < steps; step++) {
            double part = (double)step / steps;
            struct point point = {a.lat + (b.lat - a.lat) * part, a.lon + (b.lon - a.lon) * part};
            if (sphere_distance(circle->centre, point) > circle->radius)
                return false;
        }
    }
    return true;
}

bool shape_encloses(const struct shape *outer, const struct shape *inner)
{
    if (outer->ring_count == 0 && inner->ring_count == 0)
        return sphere_distance(outer->centre, inner->centre) + inner->radius <= outer->radius;
    if (outer->ring_count == 0)
        return circle_holds_ring(outer, &inner->rings[0]);
    if (inner->ring_count == 0) {
        struct sector circle = as_sector(inner);
        return polygon_holds_position(outer, circle.centre) &&
               !outline_meets_sector(outer, &circle);
    }
    return polygon_holds_position(outer, inner->rings[0].points[0]) &&
           !ring_meets_polygon(&inner->rings[0], outer);
}
