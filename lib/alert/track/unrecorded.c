/* The report on a Stop-All that went out although the ledger had failed. */
#include "alert/track/tracker.h"

#include "alert/report/report.h"

void track_unrecorded(struct tracker *tracker, json_t *record)
{
    struct unrecorded *stop = &tracker->unrecorded;
    json_t *body = json_object_get(record, "unrecorded_job");
    if (body) {
        unrecorded_review(tracker, true);
        stop->body = json_incref(body);
    }
    if (!stop->body || !json_object_get(record, "event") || record_is(record, "event", "sent") ||
        record_flag(record, "late"))
        return;
    enum answer_kind answer = answer_of(record);
    stop->ended++;
    stop->accepted += answer == ANSWER_ACCEPTED;
    stop->silent += answer == ANSWER_SILENT;
    if (answer != ANSWER_ACCEPTED)
        record_add_problem(stop->body, problem_of_answer(record, REQUEST_STOP_ALL, SEVERITY_ERROR));
}

void unrecorded_review(struct tracker *tracker, bool end)
{
    struct unrecorded *stop = &tracker->unrecorded;
    json_int_t open = record_integer(stop->body, "requests", 0) - stop->ended;
    if (!stop->body || (open > 0 && !end))
        return;
    if (open > 0)
        record_add_problem(stop->body, problem_new(SEVERITY_ERROR, "no_response",
                                                   "%lld MMEs have not answered", open));
    struct answers answers = {stop->accepted, stop->silent + open};
    json_array_append_new(
        tracker->reports,
        report_new(NULL, stop->body, json_object_get(stop->body, "problems"), answers));
    json_decref(stop->body);
    *stop = (struct unrecorded){0};
}
