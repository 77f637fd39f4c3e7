/* What the files of lib/alert/track share. */
#ifndef ALERT_TRACK_TRACKER_H
#define ALERT_TRACK_TRACKER_H

#include "alert/ledger/broadcasts.h"
#include "alert/ledger/jobs.h"
#include "alert/ledger/journal.h"
#include "alert/rules/indication.h"
#include "alert/track/track.h"
#include "util/jsonl/record.h"

/* A job that has not been reported yet. */
struct open_job {
    int64_t id;
    json_t *body;
    struct ids broadcasts;
    bool dirty;    /* something has happened to it since it was last looked at */
    bool answered; /* all its requests have ended, and it waits for indications */
    int64_t deadline;
    int64_t last_deadline;
};

/* A Stop-All that the ledger could not take. */
struct unrecorded {
    json_t *body;
    json_int_t ended, accepted, silent;
};

struct tracker {
    const struct config *config;
    bool serving;
    struct ledger *ledger;
    struct error error; /* why it would not open */
    bool in_transaction;
    int64_t outbox_after; /* the last event before the transaction */

    struct open_job *jobs;
    size_t job_count;
    struct ids touched; /* the alerts that the transaction concerns */
    json_t *restarts;   /* `at` and `mme` of each recent one, under the octets of its cell_id */
    struct unrecorded unrecorded;
    json_t *reports;
    json_t *notes;
    json_t *deliveries; /* the `id` and any `failure` of each alarm line that was handed over */
};

/* track.c. The broadcast's jobs are looked at again before the commit. */
struct broadcast *track_broadcast(struct tracker *tracker, int64_t id);
void track_retry_later(const struct tracker *tracker, struct broadcast *broadcast);

/* jobs.c */
void job_open(struct tracker *tracker, int64_t id);
void jobs_mark_dirty(struct tracker *tracker, int64_t broadcast);
void jobs_review(struct tracker *tracker, bool end);
void jobs_release(struct tracker *tracker);

/* The subject of what happens to a broadcast: its alert, and the latest open job that has it. */
struct subject subject_of(const struct tracker *tracker, const struct broadcast *broadcast);
struct subject subject_of_job(const struct open_job *job);

/* tell.c. To tell is to log a problem for the report and raise its alarm. These take it over. */
enum alarm_scope {
    ALARM_NONE,
    ALARM_ALERT, /* stands until all the alert's cells are as they should be */
    ALARM_MME,   /* stands until the MME next answers well; without an MME, until an alert starts */
};

#define UPDATE_REFUSED "update_refused"

void raise_problem(struct tracker *tracker, struct subject subject, enum alarm_scope scope,
                   json_t *problem);

/* For a fault of an MME that names no warning of ours: any job under way may be the one hit. */
void raise_for_open_jobs(struct tracker *tracker, json_t *problem);
void raise_failed_cells(struct tracker *tracker, const struct broadcast *broadcast, const char *mme,
                        const char *code, const char *why, const struct cell_ids *failed_cells);
void clear_resolved_alarms(struct tracker *tracker);

/* Adds `mme`, and the cause and the first IE at fault that `ies` give, also to its message. */
json_t *problem_at(json_t *problem, const char *mme, const json_t *ies);
json_t *problem_in(json_t *problem, const struct broadcast *broadcast);

/* Sends the Error Indication that an event's `fault` asks for, and returns the problem. */
json_t *answer_fault(struct tracker *tracker, const char *mme, json_t *fault);

/* response.c: the events of a request. */
void track_request(struct tracker *tracker, json_t *event);
void track_unanswered(struct tracker *tracker, int64_t request);
enum answer_kind answer_of(const json_t *event);
json_t *problem_of_answer(const json_t *event, enum request_kind kind, enum severity severity);
void log_pdu(struct tracker *tracker, const struct subject *subject, const json_t *event);

/* indication.c, and cells.c for PWS Restart and Failure. */
void track_received(struct tracker *tracker, json_t *event);
void track_restart(struct tracker *tracker, const char *mme, json_t *ies);
void track_failure(struct tracker *tracker, const char *mme, json_t *ies);

/* link.c */
void track_link(struct tracker *tracker, const json_t *event);
void track_reload(struct tracker *tracker);

/* unrecorded.c */
void track_unrecorded(struct tracker *tracker, json_t *record);
void unrecorded_review(struct tracker *tracker, bool end);

#endif
