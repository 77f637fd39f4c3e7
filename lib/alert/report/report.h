/* The report on a message, or on an alert as it is now; cbctools-records(7) describes it. */
#ifndef ALERT_REPORT_REPORT_H
#define ALERT_REPORT_REPORT_H

#include "alert/ledger/ledger.h"

/* How the requests of a job ended. */
struct answers {
    int64_t accepted;
    int64_t silent;
};

/* The caller owns these. `body` is a job's; without a ledger, the report has no broadcasts. */
json_t *report_new(struct ledger *ledger, const json_t *body, json_t *problems,
                   struct answers answers);
json_t *report_of_job(struct ledger *ledger, int64_t job, const json_t *body);

/* As if every request were accepted. */
json_t *report_of_plan(struct ledger *ledger, const json_t *body);

/* With the latest problems, also those that have passed; the outcome tells how it stands. */
json_t *report_of_alert(struct ledger *ledger, int64_t alert);

/* The exit status that it stands for. */
enum status report_status(const json_t *report);

#endif
