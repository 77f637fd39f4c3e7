/* The shapes of areas and of coverage, and whether two of them touch. */
#ifndef AREA_GEO_SHAPE_H
#define AREA_GEO_SHAPE_H

#include "area/geo/ring.h"

/* Metres within which two things touch: the precision of the cell index. */
#define TOUCH_DISTANCE 0.01

/* A point, a circle, or the part of a circle that faces `azimuth`. */
struct sector {
    struct point centre;
    double radius;    /* metres */
    double azimuth;   /* degrees clockwise from north */
    double beamwidth; /* degrees; 0: all round */
};

/* A polygon if it has rings, the first its outline and the others its holes; else a circle. */
struct shape {
    struct ring *rings;
    size_t ring_count;
    struct point centre;
    double radius; /* metres */
    struct box box;
};

/* Starts out as {0}; owns its items. */
struct shapes {
    struct shape *items;
    size_t count;
};

void shape_release(struct shape *shape);
void shapes_release(struct shapes *list);

struct shape shape_circle(struct point centre, double radius);

/* These take over a finished ring, or a shape. A polygon starts out as {0}. */
void shape_add_ring(struct shape *polygon, struct ring ring);
void shapes_add(struct shapes *list, struct shape shape);

/* Moves all of `from` to the end of `list`. */
void shapes_move(struct shapes *list, struct shapes *from);

/* A finished ring of `corners` points on the rim of a sector, and its centre unless it is round. */
struct ring sector_outline(struct sector sector, unsigned corners);

/* A finished ring that runs close round the outside of a circle. */
struct ring circle_surround(const struct shape *circle, unsigned corners);

/* Whether it is a mere point or line. */
bool shape_is_flat(const struct shape *shape);

/* In rising order, so that the overlap with a union of shapes is the greatest of theirs. */
enum overlap {
    OVERLAP_NONE,
    OVERLAP_UNSURE,
    OVERLAP_WHOLE, /* the box lies in the shape */
};

enum overlap shape_overlap(const struct shape *shape, struct box box);
bool shape_touches_sector(const struct shape *shape, const struct sector *sector);
bool shape_touches_polygon(const struct shape *shape, const struct shape *polygon);

/* Whether `outer`, which has no holes, is sure to hold all of `inner`. */
bool shape_encloses(const struct shape *outer, const struct shape *inner);

#endif
