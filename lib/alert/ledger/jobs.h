/*
 * Work in progress. A job is one message or command, or what the CBC does by itself at one moment,
 * with its requests.
 */
#ifndef ALERT_LEDGER_JOBS_H
#define ALERT_LEDGER_JOBS_H

#include "alert/ledger/job_body.h"
#include "alert/ledger/ledger.h"
#include "alert/rules/answer.h"

/* The caller owns the JSON that these functions return. */

/* `run` tells the pipelines apart. */
int64_t ledger_add_job(struct ledger *ledger, int64_t run);
void ledger_set_job(struct ledger *ledger, int64_t job, const struct job_body *body);

/* False where the job is unknown or damaged: then there is no body to release. */
bool ledger_job(struct ledger *ledger, int64_t job, struct job_body *body);

/* A job ends with its report, which is NULL until then. */
void ledger_end_job(struct ledger *ledger, int64_t job, const json_t *report);
json_t *ledger_job_report(struct ledger *ledger, int64_t job);

/* `broadcast` is 0 for a Stop-All; `peer` is the one to try first. */
void ledger_add_request(struct ledger *ledger, int64_t job, int64_t broadcast, const char *peer,
                        const struct request *request);

struct recorded_request {
    struct request request; /* its id, kind and cells, which the caller frees */
    int64_t job;
    int64_t broadcast;
};

bool ledger_request(struct ledger *ledger, int64_t id, struct recorded_request *found);
json_t *ledger_request_peer(struct ledger *ledger, int64_t id);
void ledger_end_request(struct ledger *ledger, uint32_t id, enum answer_kind answer);

/* Counts every request that has not ended as unanswered. */
void ledger_abandon_requests(struct ledger *ledger);

/* Those of a job that have not ended. */
struct ids ledger_open_requests(struct ledger *ledger, int64_t job);

/* How many of a job's requests ended in this way. */
int64_t ledger_count_answers(struct ledger *ledger, int64_t job, enum answer_kind answer);

/* Whether another pipeline has a later request under way that may reach the same cells. */
bool ledger_request_raced(struct ledger *ledger, const struct recorded_request *request,
                          int64_t broadcast);

#endif
