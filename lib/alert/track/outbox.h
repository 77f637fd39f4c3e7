/* The alarm outbox: runs the alarm command once for each alarm, in order, and never blocks. */
#ifndef ALERT_TRACK_OUTBOX_H
#define ALERT_TRACK_OUTBOX_H

#include <sys/types.h>

#include "alert/track/track.h"

enum {
    /* A run that outlasts alarm_timeout goes on beside the next, until there are this many. */
    MAX_SLOW_COMMANDS = 16,
};

/* Starts out as {0}, with `lines` an empty list. */
struct alarm_outbox {
    json_t *lines; /* the alarms to deliver; the process `running` has the first */
    pid_t running;
    int64_t deadline;
    pid_t slow[MAX_SLOW_COMMANDS];
    size_t next_slow;
};

/* Reports the runs that have ended to the tracker, and starts the next. */
void outbox_advance(struct alarm_outbox *outbox, const struct config *config,
                    struct tracker *tracker);

/* Milliseconds until it should be called again, or -1. */
int outbox_timeout(const struct alarm_outbox *outbox);

/* Waits for alarm_timeout at most. What is left then is started, and not waited for. */
void outbox_finish(struct alarm_outbox *outbox, const struct config *config,
                   struct tracker *tracker);

#endif
