/* Prometheus' text format, version 0.0.4. */
#ifndef HTTP_METRICS_FORMAT_H
#define HTTP_METRICS_FORMAT_H

#include "util/base/buffer.h"

/* It borrows both. */
struct metric {
    struct buffer *out;
    const char *name;
};

/* Names and values by turns. A value may be any text. */
#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Adds the lines that describe it. */
struct metric metric_begin(struct buffer *out, const char *name, const char *type,
                           const char *help);

/* Adds a sample. `labels` may be NULL. */
void metric_add(struct metric metric, const char *const *labels, double value);

#endif
