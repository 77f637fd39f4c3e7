/* What `cbcstate status --json --brief` prints, as Prometheus metrics. */
#ifndef METRICS_STATUS_H
#define METRICS_STATUS_H

#include <jansson.h>

#include "base/buffer.h"

void metrics_add_status(struct buffer *out, const json_t *status);

#endif
