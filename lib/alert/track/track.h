/* From what the network reports to the ledger, the alarms and the reports. */
#ifndef ALERT_TRACK_TRACK_H
#define ALERT_TRACK_TRACK_H

#include "alert/ledger/ledger.h"

struct tracker;

/* Borrows `config`. With `serving`, it also delivers the alarms that others left undelivered. */
struct tracker *tracker_new(const struct config *config, bool serving);
void tracker_free(struct tracker *tracker);

/* Takes an event or a job's record, and ignores any other. Nothing is durable before the commit. */
void tracker_take(struct tracker *tracker, json_t *record);

/* The alarm command has had this line, and failed if `failure` is not NULL. */
void tracker_alarm_delivered(struct tracker *tracker, const json_t *line, const char *failure);

/* Lists that the caller makes, and the tracker adds to. */
struct tracker_output {
    json_t *reports;
    json_t *alarms; /* lines for the alarm command */
    json_t *notes;  /* problems, for the service's own log */
    bool changed;   /* the ledger has changed, so `plan` may have work */
};

/* Reports the jobs that are done, or all jobs at the `end` of the input, and commits. */
bool tracker_commit(struct tracker *tracker, bool end, struct tracker_output *output,
                    struct error *error);

/* Milliseconds until a job stops waiting for indications, or -1. */
int tracker_timeout(const struct tracker *tracker);

#endif
