#include "alert/report/report.h"

#include <stdlib.h>

#include "alert/ledger/alerts.h"
#include "alert/ledger/broadcasts.h"
#include "alert/ledger/jobs.h"
#include "alert/ledger/journal.h"
#include "alert/report/broadcast.h"
#include "util/base/clock.h"
#include "util/jsonl/record.h"

enum {
    LATEST_PROBLEMS = 100
};

static bool any_is(const json_t *list, const char *name, const char *value)
{
    size_t i;
    json_t *item;
    json_array_foreach(list, i, item)
        if (record_is(item, name, value))
            return true;
    return false;
}

/* What is on the air decides for a start, and what the MMEs did for a stop. */
static const char *shortfall(const json_t *body, const json_t *broadcasts, struct answers answers)
{
    bool uncertain = answers.silent > 0 || any_is(broadcasts, "state", "uncertain");
    bool some = answers.accepted > 0;
    if (!record_is(body, "action", "stop") && !record_is(body, "action", "stop_all")) {
        bool unchanged =
            record_is(body, "action", "update") && !some && record_integer(body, "requests", 0) > 0;
        some = !unchanged &&
               (any_is(broadcasts, "state", "active") || any_is(broadcasts, "state", "scheduled"));
    }
    return some ? "partial" : uncertain ? "uncertain" : "failed";
}

static const char *outcome(const json_t *body, const json_t *broadcasts, const json_t *problems,
                           struct answers answers)
{
    if (record_is_refused(body))
        return "refused";
    if (any_is(problems, "severity", "error"))
        return shortfall(body, broadcasts, answers);
    bool idle = record_integer(body, "requests", 0) == 0 && json_object_get(body, "reason");
    return idle ? "skipped" : "ok";
}

/* A report is short: `status` has the texts. */
static void add_broadcast(struct ledger *ledger, json_t *broadcasts, int64_t id)
{
    json_t *shown = report_of_broadcast_now(ledger, id);
    json_object_del(shown, "text");
    json_array_append_new(broadcasts, shown);
}

static json_t *name_new(const json_t *alert)
{
    return json_pack("{ss? ss?}", "sender", record_string(alert, "sender", NULL), "identifier",
                     record_string(alert, "identifier", NULL));
}

json_t *report_new(struct ledger *ledger, const json_t *body, json_t *problems,
                   struct answers answers)
{
    size_t i;
    json_t *broadcasts = json_array(), *id;
    if (ledger)
        json_array_foreach(json_object_get(body, "broadcasts"), i, id)
            add_broadcast(ledger, broadcasts, json_integer_value(id));
    json_t *report =
        json_pack("{so ss so sO sO* sO* sO*}", "alert", name_new(json_object_get(body, "alert")),
                  "outcome", outcome(body, broadcasts, problems, answers), "broadcasts", broadcasts,
                  "problems", problems, "action", json_object_get(body, "action"), "sent",
                  json_object_get(body, "sent"), "error", json_object_get(body, "error"));
    if (record_is(report, "outcome", "skipped"))
        json_object_set(report, "reason", json_object_get(body, "reason"));
    return report;
}

json_t *report_of_job(struct ledger *ledger, int64_t job, const json_t *body)
{
    struct answers answers = {ledger_count_answers(ledger, job, ANSWER_ACCEPTED),
                              ledger_count_answers(ledger, job, ANSWER_SILENT)};
    json_t *problems = ledger_problems_of_job(ledger, job);
    json_t *report = report_new(ledger, body, problems, answers);
    json_decref(problems);
    return report;
}

json_t *report_of_plan(struct ledger *ledger, const json_t *body)
{
    json_t *problems = json_array(), *error = json_object_get(body, "error");
    if (error)
        json_array_append_new(problems,
                              problem_new(SEVERITY_ERROR, record_string(error, "code", "refused"),
                                          "%s", record_string(error, "message", "refused")));
    json_array_extend(problems, json_object_get(body, "problems"));
    json_t *report = report_new(ledger, body, problems,
                                (struct answers){record_integer(body, "requests", 0), 0});
    json_decref(problems);
    return report;
}

static const char *standing(struct ledger *ledger, int64_t alert, const json_t *broadcasts)
{
    struct ids live = ledger_broadcasts_of(ledger, alert, true);
    bool settled = true, wanted = false;
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast_summary summary =
            broadcast_summarize(ledger_broadcast(ledger, live.items[i]));
        settled &= summary.settled || summary.state == BROADCAST_SCHEDULED;
        wanted |= summary.wanted;
    }
    free(live.items);
    if (settled)
        return "ok";
    if (wanted && any_is(broadcasts, "state", "active"))
        return "partial";
    return any_is(broadcasts, "state", "uncertain") ? "uncertain" : "failed";
}

json_t *report_of_alert(struct ledger *ledger, int64_t alert)
{
    json_t *broadcasts = json_array();
    struct ids all = ledger_broadcasts_of(ledger, alert, false);
    for (size_t i = 0; i < all.count; i++)
        add_broadcast(ledger, broadcasts, all.items[i]);
    free(all.items);
    return json_pack("{so ss so so ss}", "alert", ledger_alert_name(ledger, alert), "outcome",
                     standing(ledger, alert, broadcasts), "broadcasts", broadcasts, "problems",
                     ledger_problems_of_alert(ledger, alert, LATEST_PROBLEMS), "sent",
                     time_format_cap(ledger_alert(ledger, alert).sent).text);
}

enum status report_status(const json_t *report)
{
    if (record_is(report, "outcome", "ok") || record_is(report, "outcome", "skipped"))
        return STATUS_DONE;
    if (!record_is(report, "outcome", "refused"))
        return STATUS_NETWORK;
    json_int_t status = record_integer(json_object_get(report, "error"), "status", STATUS_INPUT);
    return status == STATUS_USAGE || status == STATUS_SYSTEM ? (enum status)status : STATUS_INPUT;
}
