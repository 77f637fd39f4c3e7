/*
 * Reduces the output of `cbcstate status --json` to the body of /health: one word and a few counts.
 * The body names no MME and no alert.
 */
#ifndef HTTP_METRICS_HEALTH_H
#define HTTP_METRICS_HEALTH_H

#include <jansson.h>

/* The caller owns the result. `status` is NULL if the ledger cannot be read. */
json_t *health_new(const json_t *status);

#endif
