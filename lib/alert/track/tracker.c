/* Which jobs and alerts an event concerns. */
#include "alert/track/tracker.h"

struct broadcast *track_broadcast(struct tracker *tracker, int64_t id)
{
    struct broadcast *broadcast = ledger_broadcast(tracker->ledger, id);
    ids_add(&tracker->touched, broadcast->alert);
    for (size_t i = 0; i < tracker->job_count; i++)
        tracker->jobs[i].dirty |= ids_contain(&tracker->jobs[i].body.broadcasts, id);
    return broadcast;
}

void track_retry_later(const struct tracker *tracker, struct broadcast *broadcast)
{
    if (broadcast->retry_at == NEVER)
        broadcast->retry_at = ledger_now(tracker->ledger) + tracker->config->resend_interval;
}

struct subject subject_of(const struct tracker *tracker, const struct broadcast *broadcast)
{
    struct subject subject = {.alert = broadcast->alert};
    for (size_t i = 0; i < tracker->job_count; i++)
        if (ids_contain(&tracker->jobs[i].body.broadcasts, broadcast->id))
            subject.job = tracker->jobs[i].id;
    return subject;
}

struct subject subject_of_job(const struct open_job *job)
{
    return (struct subject){job->id, job_body_alert(&job->body), job->body.alert_name};
}

void log_pdu(struct tracker *tracker, const struct subject *subject, const json_t *event)
{
    json_t *members = adapter_log_entry(event);
    ledger_log(tracker->ledger, json_object_get(event, "sent_pdu") ? "sent" : "received", subject,
               members);
    json_decref(members);
}
