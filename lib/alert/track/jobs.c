/* A job from its first event to its report. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "alert/report/report.h"
#include "util/base/clock.h"
#include "util/base/memory.h"

enum {
    /* Each indication renews the wait, up to this many times its length in all. */
    LONGEST_WAIT = 10,
};

struct subject subject_of_job(const struct open_job *job)
{
    const json_t *alerts = json_object_get(job->body, "alerts");
    int64_t alert =
        json_array_size(alerts) == 1 ? json_integer_value(json_array_get(alerts, 0)) : 0;
    return (struct subject){job->id, alert, json_object_get(job->body, "alert")};
}

struct subject subject_of(const struct tracker *tracker, const struct broadcast *broadcast)
{
    struct subject subject = {.alert = broadcast->alert};
    for (size_t i = 0; i < tracker->job_count; i++)
        if (ids_contain(&tracker->jobs[i].broadcasts, broadcast->id))
            subject.job = tracker->jobs[i].id;
    return subject;
}

static void raise_refusal(struct tracker *tracker, const struct open_job *job, const json_t *error)
{
    struct subject subject = subject_of_job(job);
    const char *code = record_string(error, "code", "refused");
    const char *message = record_string(error, "message", "refused");
    /* A sound message that our own settings or limits turn away: only the operator can help. */
    bool our_fault = record_is(error, "code", "no_serial") ||
                     record_integer(error, "status", STATUS_INPUT) != STATUS_INPUT;
    raise_problem(tracker, subject, our_fault ? ALARM_MME : ALARM_NONE,
                  problem_new(SEVERITY_ERROR, code, "%s", message));
    if (subject.alert)
        raise_problem(tracker, subject, ALARM_ALERT,
                      problem_new(SEVERITY_ERROR, UPDATE_REFUSED,
                                  "the old warning runs on, as its Update was refused: %s",
                                  message));
    else if (record_is(job->body, "action", "update"))
        raise_problem(
            tracker, subject, ALARM_MME,
            problem_new(SEVERITY_ERROR, UPDATE_REFUSED, "an Update was refused: %s", message));
}

static bool has_failed_cells(struct tracker *tracker, const struct open_job *job)
{
    for (size_t i = 0; i < job->broadcasts.count; i++)
        if (broadcast_summarize(track_broadcast(tracker, job->broadcasts.items[i])).cells.failed >
            0)
            return true;
    return false;
}

/* What the earlier stages found. */
static void raise_plan_problems(struct tracker *tracker, const struct open_job *job)
{
    const json_t *error = json_object_get(job->body, "error");
    struct subject subject = subject_of_job(job);
    if (error)
        raise_refusal(tracker, job, error);
    size_t i;
    json_t *problem;
    json_array_foreach(json_object_get(job->body, "problems"), i, problem) {
        bool alarming = !error && subject.alert && record_is(problem, "severity", "error") &&
                        has_failed_cells(tracker, job);
        if (json_is_object(problem))
            raise_problem(tracker, subject, alarming ? ALARM_ALERT : ALARM_NONE,
                          json_incref(problem));
    }
    bool starts =
        record_is(job->body, "action", "start") || record_is(job->body, "action", "update");
    if (!starts || error || json_object_get(job->body, "reason") || !subject.alert)
        return;
    ledger_clear_alarms(tracker->ledger, (struct alarm_filter){0});
    ledger_clear_alarms(tracker->ledger,
                        (struct alarm_filter){.alert = subject.alert, .only_code = UPDATE_REFUSED});
}

void job_open(struct tracker *tracker, int64_t id)
{
    for (size_t i = 0; i < tracker->job_count; i++) {
        if (tracker->jobs[i].id == id) {
            tracker->jobs[i].dirty = true;
            return;
        }
    }
    json_t *report = ledger_job_report(tracker->ledger, id);
    json_t *body = report ? NULL : ledger_job(tracker->ledger, id), *broadcast;
    json_decref(report);
    if (!body)
        return;
    tracker->jobs = memory_grow(tracker->jobs, tracker->job_count, sizeof *tracker->jobs);
    struct open_job *job = &tracker->jobs[tracker->job_count++];
    *job = (struct open_job){.id = id, .body = body, .dirty = true};
    size_t i;
    json_array_foreach(json_object_get(body, "broadcasts"), i, broadcast)
        ids_add(&job->broadcasts, json_integer_value(broadcast));
    raise_plan_problems(tracker, job);
}

void jobs_mark_dirty(struct tracker *tracker, int64_t broadcast)
{
    for (size_t i = 0; i < tracker->job_count; i++)
        tracker->jobs[i].dirty |= ids_contain(&tracker->jobs[i].broadcasts, broadcast);
}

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
    if (record_integer(job->body, "requests", 0) == 0)
        return false;
    for (size_t i = 0; i < job->broadcasts.count; i++)
        if (broadcast_summarize(ledger_broadcast(tracker->ledger, job->broadcasts.items[i]))
                .awaited)
            return true;
    return false;
}

static void stop_waiting(struct tracker *tracker, const struct open_job *job)
{
    const struct config *config = tracker->config;
    for (size_t i = 0; i < job->broadcasts.count; i++) {
        struct broadcast *broadcast = track_broadcast(tracker, job->broadcasts.items[i]);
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
    bool internal = record_flag(job->body, "internal");
    json_t *report = internal ? json_object() : report_of_job(tracker->ledger, job->id, job->body);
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

static void release(struct open_job *job)
{
    json_decref(job->body);
    free(job->broadcasts.items);
    *job = (struct open_job){0};
}

void jobs_review(struct tracker *tracker, bool end)
{
    for (size_t i = 0; i < tracker->job_count; i++) {
        if (is_done(tracker, &tracker->jobs[i], end)) {
            report(tracker, &tracker->jobs[i]);
            release(&tracker->jobs[i]);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < tracker->job_count; i++)
        if (tracker->jobs[i].body)
            tracker->jobs[kept++] = tracker->jobs[i];
    tracker->job_count = kept;
}

void jobs_release(struct tracker *tracker)
{
    for (size_t i = 0; i < tracker->job_count; i++)
        release(&tracker->jobs[i]);
    free(tracker->jobs);
}
