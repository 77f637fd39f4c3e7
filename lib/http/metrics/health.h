/* What `cbcstate status --json` prints, in one word and a few counts. It names no MME or alert. */
#ifndef HTTP_METRICS_HEALTH_H
#define HTTP_METRICS_HEALTH_H

#include <jansson.h>

/* The caller owns it. `status` is NULL where the ledger cannot be read. */
json_t *health_new(const json_t *status);

#endif
