/* Writes metrics in Prometheus' text format, version 0.0.4. */
#ifndef HTTP_METRICS_FORMAT_H
#define HTTP_METRICS_FORMAT_H

#include "util/base/buffer.h"

/* Borrows the buffer and the name. */
struct metric {
    struct buffer *out;
    const char *name;
};

/* The arguments are label names and values, alternating. A value may be any text. */
#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Adds the metric's HELP and TYPE lines. */
struct metric metric_begin(struct buffer *out, const char *name, const char *type,
                           const char *help);

/* Adds a sample. `labels` may be NULL. */
void metric_add(struct metric metric, const char *const *labels, double value);

#endif
