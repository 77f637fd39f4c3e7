/* When a job is done, and its report. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "alert/report/report.h"
#include "util/base/clock.h"

enum {
    /* Each indication renews the wait, up to this many times its length in all. */
    LONGEST_WAIT = 10,
};

static bool is_answered(struct tracker *tracker, const struct open_job *job, bool end)
{
    struct ids open = ledger_open_requests(tracker->ledger, job->id);
    for (size_t i = 0; end && i < open.count; i++)
        track_unanswered(tracker, open.items[i]);
    free(open.items);
    return end || open.count == 0;
}

static bool awaits_indications(struct tracker *tracker, const struct open_job *job)
{
    if (job->body.request_count == 0)
        return false;
    for (size_t i = 0; i < job->body.broadcasts.count; i++)
        if (broadcast_summarize(ledger_broadcast(tracker->ledger, job->body.broadcasts.items[i]))
                .awaited)
            return true;
    return false;
}

static void stop_waiting(struct tracker *tracker, const struct open_job *job)
{
    const struct config *config = tracker->config;
    for (size_t i = 0; i < job->body.broadcasts.count; i++) {
        struct broadcast *broadcast = track_broadcast(tracker, job->body.broadcasts.items[i]);
        struct cell_ids failed_cells = {0};
        size_t unheard = broadcast_stop_waiting(broadcast, config->gnb_id_bits,
                                                config->indication_wait_ms ? &failed_cells : NULL);
        raise_failed_cells(tracker, broadcast, NULL, "not_scheduled",
                           "their eNB or gNB did not report them as scheduled", &failed_cells);
        if (unheard > 0)
            raise_problem(tracker, subject_of(tracker, broadcast), ALARM_NONE,
                          problem_new(SEVERITY_WARNING, "unconfirmed",
                                      "no indication has yet confirmed %zu of the cells of %u",
                                      unheard, broadcast->content.identifier));
        free(failed_cells.ids);
    }
}

static bool is_done(struct tracker *tracker, struct open_job *job, bool end)
{
    int64_t now = clock_steady_ms(), wait = tracker->config->indication_wait_ms;
    if (!end && !job->dirty && !(job->answered && now >= job->deadline))
        return false;
    if (!job->answered) {
        job->answered = is_answered(tracker, job, end);
        job->last_deadline = now + LONGEST_WAIT * wait;
    }
    if (job->dirty)
        job->deadline = now + wait < job->last_deadline ? now + wait : job->last_deadline;
    job->dirty = false;
    if (!job->answered || !awaits_indications(tracker, job))
        return job->answered;
    if (!end && now < job->deadline)
        return false;
    stop_waiting(tracker, job);
    return true;
}

static void report(struct tracker *tracker, const struct open_job *job)
{
    bool internal = job->body.internal;
    json_t *report = internal ? json_object() : report_of_job(tracker->ledger, job->id, &job->body);
    ledger_end_job(tracker->ledger, job->id, report);
    if (!internal) {
        struct subject subject = subject_of_job(job);
        json_t *members = json_pack("{sO sO* sO}", "outcome", json_object_get(report, "outcome"),
                                    "message", json_object_get(report, "reason"), "broadcasts",
                                    json_object_get(report, "broadcasts"));
        ledger_log(tracker->ledger, "report", &subject, members);
        json_decref(members);
        json_array_append(tracker->reports, report);
    }
    json_decref(report);
}

void jobs_review(struct tracker *tracker, bool end)
{
    for (size_t i = 0; i < tracker->job_count; i++) {
        struct open_job *job = &tracker->jobs[i];
        if (is_done(tracker, job, end)) {
            report(tracker, job);
            job_body_release(&job->body);
            job->id = 0;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < tracker->job_count; i++)
        if (tracker->jobs[i].id != 0)
            tracker->jobs[kept++] = tracker->jobs[i];
    tracker->job_count = kept;
}
