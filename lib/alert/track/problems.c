/* Problems, and the raising and clearing of their alarms. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "codec/sbcap/sbcap.h"
#include "util/jsonl/cells.h"

enum {
    LISTED_CELLS = 256, /* in one problem; `cbcctl status` lists them all */
};

/* Retries and links would otherwise raise the same alarm again and again. */
static bool is_routine(struct tracker *tracker, int64_t job)
{
    json_t *body = ledger_job(tracker->ledger, job);
    bool internal = record_flag(body, "internal");
    json_decref(body);
    return internal;
}

void raise_problem(struct tracker *tracker, struct subject subject, enum alarm_scope scope,
                   json_t *problem)
{
    ledger_log(tracker->ledger, "problem", &subject, problem);
    bool about_alert = scope == ALARM_ALERT && subject.alert;
    if (scope != ALARM_NONE &&
        !(is_routine(tracker, subject.job) &&
          ledger_alarm_stands(tracker->ledger, about_alert ? subject.alert : 0, problem)))
        ledger_raise_alarm(tracker->ledger, &subject, about_alert, problem);
    json_array_append_new(tracker->notes, problem);
}

void raise_for_open_jobs(struct tracker *tracker, json_t *problem)
{
    struct subject last = {0};
    for (size_t i = 0; i < tracker->job_count; i++) {
        const struct open_job *job = &tracker->jobs[i];
        if (record_integer(job->body, "requests", 0) == 0)
            continue;
        if (last.job)
            ledger_log(tracker->ledger, "problem", &last, problem);
        last = subject_of_job(job);
    }
    raise_problem(tracker, last, ALARM_MME, problem);
}

void raise_failed_cells(struct tracker *tracker, const struct broadcast *broadcast, const char *mme,
                        const char *code, const char *why, const struct cell_ids *failed_cells)
{
    if (failed_cells->count == 0)
        return;
    char first[IDENT_TEXT_SIZE];
    cell_format(first, failed_cells->ids[0]);
    json_t *problem = problem_new(SEVERITY_ERROR, code, "%u is not on the air in %zu %s (%s%s): %s",
                                  broadcast->content.identifier, failed_cells->count,
                                  failed_cells->count == 1 ? "cell" : "cells", first,
                                  failed_cells->count == 1 ? "" : ", ...", why);
    if (!mme)
        mme = broadcast->routes[broadcast_cell(broadcast, failed_cells->ids[0])->route].mme;
    record_set_integer(problem, "cells", (json_int_t)failed_cells->count);
    json_object_set_new(problem, "cell_list",
                        cell_list_new(failed_cells->ids, failed_cells->count < LISTED_CELLS
                                                             ? failed_cells->count
                                                             : LISTED_CELLS));
    raise_problem(tracker, subject_of(tracker, broadcast), ALARM_ALERT,
                  problem_in(problem_at(problem, mme, NULL), broadcast));
}

json_t *problem_in(json_t *problem, const struct broadcast *broadcast)
{
    record_set_integer(problem, "message_identifier", broadcast->content.identifier);
    record_set_integer(problem, "serial_number", broadcast->serial);
    return problem;
}

static void name_ie(json_t *problem, json_int_t id, struct buffer *message)
{
    const char *name = sbcap_ie_name((unsigned)id);
    record_set_integer(problem, "ie", id);
    record_set_string(problem, "ie_name", name);
    buffer_format(message, ", IE %lld (%s)", id, name ? name : "unknown");
}

json_t *problem_at(json_t *problem, const char *mme, const json_t *ies)
{
    struct buffer message = {0};
    buffer_format(&message, "MME %s: %s", mme, record_string(problem, "message", ""));
    record_set_string(problem, "mme", mme);
    json_t *cause = json_object_get(ies, "cause");
    if (cause) {
        json_object_set(problem, "cause", cause);
        if (json_is_string(cause))
            buffer_format(&message, ": %s", json_string_value(cause));
        else
            buffer_format(&message, ": cause %lld", json_integer_value(cause));
    }
    const json_t *first =
        json_array_get(json_object_get(json_object_get(ies, "criticality_diagnostics"), "ies"), 0);
    if (first)
        name_ie(problem, record_integer(first, "id", 0), &message);
    record_set_string(problem, "message", buffer_string(&message));
    buffer_release(&message);
    return problem;
}

json_t *answer_fault(struct tracker *tracker, const char *mme, json_t *fault)
{
    json_t *answer = json_object_get(fault, "answer");
    if (answer) {
        json_t *follow_up = json_pack("{ss sO}", "mme", mme, "error_indication", answer);
        ledger_add_follow_up(tracker->ledger, follow_up);
        json_decref(follow_up);
    }
    json_t *problem = problem_at(problem_new(SEVERITY_WARNING, "faulty_message", "%s",
                                             record_string(fault, "message", "a faulty message")),
                                 mme, answer);
    json_int_t ie = record_integer(fault, "ie", -1);
    if (ie >= 0 && !json_object_get(problem, "ie")) {
        record_set_integer(problem, "ie", ie);
        record_set_string(problem, "ie_name", sbcap_ie_name((unsigned)ie));
    }
    return problem;
}

static void clear_if_resolved(struct tracker *tracker, int64_t alert)
{
    struct ids live = ledger_broadcasts_of(tracker->ledger, alert, true);
    bool resolved = live.count == 0 || ids_contain(&tracker->touched, alert), wanted = false;
    for (size_t i = 0; resolved && i < live.count; i++) {
        struct broadcast_summary summary =
            broadcast_summarize(ledger_broadcast(tracker->ledger, live.items[i]));
        resolved = summary.settled || summary.state == BROADCAST_SCHEDULED;
        wanted |= summary.wanted;
    }
    if (resolved)
        ledger_clear_alarms(
            tracker->ledger,
            (struct alarm_filter){.alert = alert, .spare_code = wanted ? UPDATE_REFUSED : NULL});
    free(live.items);
}

void clear_resolved_alarms(struct tracker *tracker)
{
    struct ids alerts = ledger_alarmed_alerts(tracker->ledger);
    for (size_t i = 0; i < alerts.count; i++)
        clear_if_resolved(tracker, alerts.items[i]);
    free(alerts.items);
}
