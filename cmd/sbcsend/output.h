/* Buffers standard output while its reader is slow, so that sending to the MMEs need not wait. */
#ifndef SBCSEND_OUTPUT_H
#define SBCSEND_OUTPUT_H

#include <poll.h>

#include "util/jsonl/record.h"

enum {
    OUTPUT_MAX_BACKLOG = 64 << 20 /* beyond this, writing blocks */
};

/* Starts out as {0}. */
struct output {
    struct buffer backlog;
    size_t written;
};

void output_add(struct output *output, const json_t *record);

/* Writes what can be written without waiting, and returns what to poll for. */
struct pollfd output_flush(struct output *output);

/* Writes the rest, and releases it. */
void output_finish(struct output *output);

#endif
