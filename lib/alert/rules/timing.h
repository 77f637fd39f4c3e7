/* How long a broadcast runs, and what the passing of time asks for. */
#ifndef ALERT_RULES_TIMING_H
#define ALERT_RULES_TIMING_H

#include "alert/rules/broadcast.h"

enum {
    EFFECTIVE_SLACK = 60,    /* an alert effective further ahead than this is scheduled */
    SERIAL_REST = 24 * 3600, /* phones drop a repeated serial for this long */
};

/* When the cells fall silent by themselves, or NEVER. */
int64_t timing_end(const struct timing *timing);

/* Whether running cells would have to be told. */
bool timing_differs(const struct timing *a, const struct timing *b);

/* The broadcasts until its end, before the limit of the IE; 0 where it has no end. */
int64_t timing_count_left(const struct timing *timing, int64_t now);

/* Number of Broadcasts Requested. False where none is left, since 0 would mean for ever. */
bool broadcast_count(const struct broadcast *broadcast, int64_t now, uint16_t *count);

/* Until when it may be on the air or wanted there; 0 once it is stopped everywhere. */
int64_t broadcast_live_until(const struct broadcast *broadcast,
                             const struct broadcast_summary *summary);

/* Whether a Cancel has anything to stop. */
bool broadcast_needs_stop(const struct broadcast *broadcast, int64_t now);

/* Keeps `stopped_at`: the time since which it has been stopped everywhere, or else NEVER. */
void broadcast_note_stop(struct broadcast *broadcast, const struct broadcast_summary *summary,
                         int64_t now);

/* From when its serial may be used again. */
int64_t broadcast_free_at(const struct broadcast *broadcast,
                          const struct broadcast_summary *summary);

/* When broadcast_advance() next has work; 0 for requests that are due at once. */
int64_t broadcast_next_time(const struct broadcast *broadcast,
                            const struct broadcast_summary *summary);

/* Starts, ends, renews or retries what its time has come for. */
void broadcast_advance(struct broadcast *broadcast, int64_t now);

#endif
