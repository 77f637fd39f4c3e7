#include "alert/plan/job.h"

#include <stdlib.h>
#include <string.h>

#include "alert/ledger/broadcasts.h"
#include "alert/ledger/jobs.h"
#include "util/base/clock.h"
#include "util/base/memory.h"

void job_begin(struct job *job, struct planner *planner, json_t *intent)
{
    *job = (struct job){
        .planner = planner,
        .config = planner->config,
        .ledger = planner->ledger,
        .now = clock_now(),
        .preview = planner->dry_run ? json_array() : NULL,
    };
    job_body_init(&job->body, intent);
    if (intent)
        intent_read_identity(&job->intent, intent);
    ledger_begin(job->ledger, job->now);
    job->id = ledger_add_job(job->ledger, planner->run);
    job->next_request = (uint32_t)ledger_counter(job->ledger, "request") + 1;
}

void job_release(struct job *job)
{
    intent_release(&job->intent);
    job_body_release(&job->body);
    json_decref(job->preview);
}

void job_dispatch(struct job *job)
{
    sort_unique((uint64_t *)job->body.broadcasts.items, job->body.broadcasts.count);
    for (size_t i = 0; i < job->body.broadcasts.count; i++)
        plan_requests(job, ledger_broadcast(job->ledger, job->body.broadcasts.items[i]), NULL);
}

bool job_commit(struct job *job, struct error *error)
{
    ledger_set_job(job->ledger, job->id, &job->body);
    ledger_set_counter(job->ledger, "request", job->next_request - 1);
    buffer_format(&job->planner->output, "{\"job\":%jd}\n", (intmax_t)job->id);
    return ledger_commit(job->ledger, error);
}

void job_skip(struct job *job, const char *reason)
{
    free(job->body.skip_reason);
    job->body.skip_reason = string_copy_or_null(reason);
}

struct broadcast *job_broadcast(struct job *job, int64_t id)
{
    ids_add(&job->body.broadcasts, id);
    return ledger_broadcast(job->ledger, id);
}

void job_alert(struct job *job, int64_t alert, void (*change)(struct broadcast *))
{
    ids_add(&job->body.alerts, alert);
    struct ids live = ledger_broadcasts_of(job->ledger, alert, true);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = job_broadcast(job, live.items[i]);
        if (change)
            change(broadcast);
    }
    free(live.items);
}

bool job_may_touch(struct job *job, const struct ids *alerts)
{
    for (size_t i = 0; i < alerts->count; i++)
        if (!ledger_alert_belongs_to(job->ledger, alerts->items[i], job->intent.name.cbe))
            return job_refuse(job, "forbidden", "it names an alert of another CBE");
    return true;
}

void job_remember_references(struct job *job, enum name_role role, int64_t alert,
                             const json_t *scope)
{
    const struct intent *intent = &job->intent;
    for (size_t i = 0; i < intent->reference_count; i++)
        if (role == NAME_CANCELLED ||
            strcmp(intent->references[i].identifier, intent->name.identifier) != 0)
            ledger_add_name(job->ledger, &intent->references[i], role, alert, scope);
}
