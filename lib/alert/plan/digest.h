/* Digests that tell a repeat from a change. The ledger stores them, so their method is fixed. */
#ifndef ALERT_PLAN_DIGEST_H
#define ALERT_PLAN_DIGEST_H

#include <jansson.h>
#include <stdint.h>

/* Of the shapes and geocodes, in any order; 0 where there are no areas. */
uint64_t digest_areas(const json_t *areas);

/* Of what the CBE said, and not of the cells or pages that were made of it. */
uint64_t digest_intent(const json_t *intent);

#endif
