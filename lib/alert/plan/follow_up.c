/* What the CBC sends by itself: reloads, replies to faults, retries, and timed starts and stops. */
#include "alert/plan/job.h"

#include <stdlib.h>

#include "alert/ledger/broadcasts.h"
#include "alert/ledger/jobs.h"
#include "alert/rules/timing.h"
#include "util/base/clock.h"

enum {
    /* Seconds. An older follow-up is dropped, but the cells of a reload still get a start. */
    FOLLOW_UP_LIFE = 60,
};

static bool has_work(struct planner *planner, struct error *error)
{
    int64_t now = clock_now();
    ledger_begin_reading(planner->ledger, now);
    struct ids due = ledger_due_broadcasts(planner->ledger, planner->serving ? now : 0);
    bool work = due.count > 0 || ledger_has_follow_ups(planner->ledger);
    free(due.items);
    return ledger_end_reading(planner->ledger, error) && work;
}

static void take_follow_up(void *context, const struct follow_up *follow_up)
{
    struct job *job = context;
    if (follow_up->kind == FOLLOW_UP_FAULT_REPLY)
        plan_fault_reply(job, follow_up);
    else
        plan_requests(job, job_broadcast(job, follow_up->broadcast), follow_up);
}

static void take_due(struct job *job)
{
    bool serving = job->planner->serving;
    struct ids due = ledger_due_broadcasts(job->ledger, serving ? job->now : 0);
    for (size_t i = 0; i < due.count; i++) {
        struct broadcast *broadcast = job_broadcast(job, due.items[i]);
        if (serving || job->now >= timing_end(&broadcast->timing))
            broadcast_advance(broadcast, job->now);
        if (!plan_may_test(job, broadcast)) {
            job_body_add_problem(&job->body, problem_new(SEVERITY_WARNING, job->refusal_code, "%s",
                                                         job->refusal.text));
            broadcast_unwant_all(broadcast);
        }
    }
    free(due.items);
}

bool plan_follow_up(struct planner *planner, int64_t *id, struct error *error)
{
    *id = 0;
    if (!planner->ledger || planner->dry_run || !has_work(planner, error))
        return error->status == STATUS_DONE;
    size_t length = planner->output.length;
    struct job job;
    job_begin(&job, planner, NULL);
    take_due(&job);
    ledger_take_follow_ups(job.ledger, job.now - FOLLOW_UP_LIFE, take_follow_up, &job);
    job_dispatch(&job);
    if (job_commit(&job, error))
        *id = job.id;
    else
        planner->output.length = length;
    job_release(&job);
    return *id != 0;
}

json_t *plan_report(struct planner *planner, int64_t job, struct error *error)
{
    json_t *report = ledger_job_report(planner->ledger, job);
    ledger_end_reading(planner->ledger, error);
    return report;
}

bool plan_take_over(struct planner *planner, struct error *error)
{
    if (!planner_open(planner, error))
        return false;
    ledger_begin(planner->ledger, clock_now());
    struct ids live = ledger_live_broadcasts(planner->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = ledger_broadcast(planner->ledger, live.items[i]);
        broadcast_abandon_requests(broadcast);
        broadcast_catch_up(broadcast, ROUTE_NONE);
    }
    free(live.items);
    ledger_abandon_requests(planner->ledger);
    return ledger_commit(planner->ledger, error);
}
