/* Turns the output of `cbcstate status --json --brief` into Prometheus metrics. */
#ifndef HTTP_METRICS_STATUS_H
#define HTTP_METRICS_STATUS_H

#include <jansson.h>

#include "util/base/buffer.h"

void metrics_add_status(struct buffer *out, const json_t *status);

#endif
