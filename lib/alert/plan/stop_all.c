/* Stop-All: every warning at every MME. */
#include "alert/plan/job.h"

#include <stdlib.h>

#include "alert/ledger/broadcasts.h"

static void stop_everything(struct job *job, const struct ids *live)
{
    for (size_t i = 0; i < live->count; i++) {
        struct broadcast *broadcast = job_broadcast(job, live->items[i]);
        broadcast_unwant_all(broadcast);
        broadcast_finish_stops(broadcast);
        ids_add(&job->body.alerts, broadcast->alert);
        ledger_cancel_alert(job->ledger, broadcast->alert, 0);
    }
    for (size_t i = 0; i < job->config->mme_count; i++)
        plan_stop_all_request(job, &job->config->mmes[i]);
}

bool plan_stop_all(struct job *job)
{
    const struct intent *intent = &job->intent;
    struct ids live = ledger_live_broadcasts(job->ledger), none = {0};
    bool repeat = !intent->by_operator && ledger_has_taken(job->ledger, &intent->name, &none);
    /* The same message again must not end the alerts that have been started since. */
    bool spare = false;
    for (size_t i = 0; repeat && i < live.count; i++) {
        struct broadcast *broadcast = ledger_broadcast(job->ledger, live.items[i]);
        if (broadcast_summarize(broadcast).wanted)
            spare = true;
        else
            broadcast_finish_stops(job_broadcast(job, broadcast->id));
    }
    if (spare)
        job_skip(job, "it has been carried out already");
    else
        stop_everything(job, &live);
    if (!repeat && !intent->by_operator)
        ledger_add_name(job->ledger, &intent->name, NAME_OF_CANCEL, 0, NULL);
    free(live.items);
    free(none.items);
    return true;
}
