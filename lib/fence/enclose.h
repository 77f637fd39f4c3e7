/* A fence as shapes, for those who build or draw one. */
#ifndef FENCE_ENCLOSE_H
#define FENCE_ENCLOSE_H

#include "fence/fence.h"
#include "geo/shape.h"

/* Metres that a circle may fall short, so that a centre given to six decimals costs no step. */
#define FENCE_CIRCLE_SLACK 0.1

void fence_shapes(const struct fence *fence, struct shapes *list);

/* Whether each of `shapes` lies within one shape of the fence. */
bool fence_shapes_enclose(const struct shapes *fence, const struct shapes *shapes);

#endif
