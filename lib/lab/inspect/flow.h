/* PDUs as a ladder for each warning, with the delays and what went unanswered. */
#ifndef LAB_INSPECT_FLOW_H
#define LAB_INSPECT_FLOW_H

#include "lab/inspect/inspect.h"

/* Beyond these the oldest ladder is drawn early, so that memory stays flat. */
enum {
    FLOW_MAX_LADDERS = 1024,
    FLOW_MAX_ENTRIES = 16384,
};

/* Starts out as {0}. */
struct flow {
    struct ladder *ladders; /* a ring buffer */
    size_t oldest, count;
    size_t entry_count;
    size_t requests, unanswered;
    bool has_undrawn; /* some entries have not been drawn yet */
};

void flow_add(struct flow *flow, struct printout *printout, const struct observed_pdu *observed);

/* Draws what has come since the last time. Later answers still find their requests. */
void flow_draw_new(struct flow *flow, struct printout *printout);

/* Draws the rest and a summary, and releases the flow. */
void flow_finish(struct flow *flow, struct printout *printout);

#endif
