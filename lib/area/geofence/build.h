/* Makes the fence for an info. This needs GEOS. */
#ifndef AREA_GEOFENCE_BUILD_H
#define AREA_GEOFENCE_BUILD_H

#include "area/geo/area.h"
#include "area/geofence/fence.h"

/*
 * Fills an empty fence with shapes that keep its limits and enclose the areas, including their
 * holes. `reduced` says whether that took more than rounding. Fails if no fence can do it.
 */
bool fence_build(struct fence *fence, const struct geo_areas *areas, bool *reduced,
                 struct error *error);

/* Square metres within the fence, and within the shapes of the areas; NAN where not known. */
double fence_size(const struct fence *fence);
double fence_areas_size(const struct geo_areas *areas);

#endif
