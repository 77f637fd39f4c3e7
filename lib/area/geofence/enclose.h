/* A fence as shapes, for those who build or draw one. */
#ifndef AREA_GEOFENCE_ENCLOSE_H
#define AREA_GEOFENCE_ENCLOSE_H

#include "area/geo/shape.h"
#include "area/geofence/fence.h"

/*
 * Metres by which a circle of the fence may be too small. Without this, a centre given to six
 * decimals would add a whole step to the radius.
 */
#define FENCE_CIRCLE_SLACK 0.1

void fence_shapes(const struct fence *fence, struct shapes *list);

/* Whether each of `shapes` lies within one shape of the fence. */
bool fence_shapes_enclose(const struct shapes *fence, const struct shapes *shapes);

#endif
