/* The events of a request: sent, answered, timed out, failed over. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "alert/rules/timing.h"

/* The event that ends a request, with what the ledger knows of that request. */
struct request_end {
    const json_t *event;
    const char *peer;
    struct recorded_request recorded;
    struct subject subject;
    struct answer answer;
};

/* `cell_problem` says why the answer's single cells failed, and is borrowed. */
static void raise_shortfall(struct tracker *tracker, const struct request_end *end,
                            const struct broadcast *broadcast, size_t short_of_goal,
                            json_t *cell_problem)
{
    const struct answer *answer = &end->answer;
    const struct request *request = &end->recorded.request;
    bool accepted = answer->kind == ANSWER_ACCEPTED;
    if (answer->kind == ANSWER_WITHHELD || (accepted && answer->cell_count == 0) ||
        (short_of_goal == 0 && (accepted || answer->late || answer->cause == REFUSAL_ALREADY_DONE)))
        return;
    /* The stop after the last repetition is only a safeguard, so its failure raises no alarm. */
    bool serious =
        short_of_goal > 0 &&
        (!broadcast->expired || broadcast_needs_stop(broadcast, ledger_now(tracker->ledger)));
    json_t *problem = accepted ? problem_at(json_incref(cell_problem), end->peer)
                               : problem_of_answer(end->event, request->kind,
                                                   serious ? SEVERITY_ERROR : SEVERITY_WARNING);
    if (request->cell_count > 0)
        record_set_integer(problem, "cells", (json_int_t)short_of_goal);
    raise_problem(tracker, end->subject, serious ? ALARM_ALERT : ALARM_NONE,
                  problem_in(problem, broadcast));
}

static void displace_others(struct tracker *tracker, const struct request_end *end,
                            const struct broadcast *etws)
{
    const struct request *request = &end->recorded.request;
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *other = ledger_broadcast(tracker->ledger, live.items[i]);
        struct named_cells named = {request->cells, request->cell_count,
                                    broadcast_route(other, end->peer)};
        if (broadcast_displace(other, etws, &named, end->answer.kind == ANSWER_ACCEPTED) == 0)
            continue;
        json_t *members = problem_in(json_object(), other);
        json_object_set_new(members, "message",
                            json_sprintf("ETWS warning %u has displaced %u",
                                         etws->content.identifier, other->content.identifier));
        ledger_log(tracker->ledger, "displaced",
                   &(struct subject){.alert = track_broadcast(tracker, other->id)->alert}, members);
        json_decref(members);
    }
    free(live.items);
}

static size_t apply(struct tracker *tracker, struct request_end *end, struct broadcast *broadcast)
{
    end->answer.route = broadcast_route(broadcast, end->peer);
    end->answer.raced = ledger_request_raced(tracker->ledger, &end->recorded, broadcast->id);
    if (end->answer.kind != ANSWER_ACCEPTED)
        track_retry_later(tracker, broadcast);
    return broadcast_answer(broadcast, &end->recorded.request, &end->answer);
}

static void end_for_broadcast(struct tracker *tracker, struct request_end *end)
{
    struct broadcast *broadcast = track_broadcast(tracker, end->recorded.broadcast);
    struct cell_results results;
    if (!adapter_read_cell_results(end->event, broadcast, &end->recorded.request, &results))
        raise_problem(tracker, end->subject, ALARM_PEER,
                      problem_at(json_incref(results.problem), end->peer));
    end->answer.cells = results.items;
    end->answer.cell_count = results.count;
    raise_shortfall(tracker, end, broadcast, apply(tracker, end, broadcast), results.problem);
    if (broadcast->content.warning_type && end->recorded.request.kind == REQUEST_START &&
        (end->answer.kind == ANSWER_ACCEPTED || end->answer.kind == ANSWER_SILENT))
        displace_others(tracker, end, broadcast);
    free(results.items);
    json_decref(results.problem);
}

static void end_stop_all(struct tracker *tracker, struct request_end *end)
{
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = track_broadcast(tracker, live.items[i]);
        if (broadcast->scheduled || apply(tracker, end, broadcast) == 0 ||
            end->answer.kind == ANSWER_ACCEPTED)
            continue;
        /* This entry is for the alert's own report. The job gets the problem once, below. */
        json_t *problem = problem_of_answer(end->event, REQUEST_STOP_ALL, SEVERITY_ERROR);
        ledger_log(tracker->ledger, "problem", &(struct subject){.alert = broadcast->alert},
                   problem_in(problem, broadcast));
        json_decref(problem);
    }
    free(live.items);
    if (end->answer.kind != ANSWER_ACCEPTED)
        raise_problem(tracker, end->subject, ALARM_PEER,
                      problem_of_answer(end->event, REQUEST_STOP_ALL, SEVERITY_ERROR));
}

static void end_request(struct tracker *tracker, struct request_end *end)
{
    const json_t *event = end->event;
    end->answer = adapter_read_answer(event, end->recorded.request.kind);
    if (end->answer.kind == ANSWER_ACCEPTED && !json_object_get(event, "fault") &&
        !end->answer.late)
        ledger_clear_alarms(tracker->ledger,
                            (struct alarm_filter){.mme = end->peer, .spare_job = end->subject.job});
    if (!end->answer.late)
        ledger_end_request(tracker->ledger, end->recorded.request.id, end->answer.kind);
    if (end->recorded.broadcast)
        end_for_broadcast(tracker, end);
    else
        end_stop_all(tracker, end);
}

static void raise_failover(struct tracker *tracker, const struct request_end *end)
{
    json_t *problem = problem_of_answer(end->event, end->recorded.request.kind, SEVERITY_WARNING);
    json_object_set_new(problem, "message",
                        json_sprintf("%s; trying %s", record_string(problem, "message", ""),
                                     record_string(end->event, "next", "")));
    record_set_string(problem, "code", "failover");
    raise_problem(tracker, end->subject, ALARM_PEER, problem);
}

void track_request(struct tracker *tracker, const json_t *event)
{
    const char *first = json_string_value(json_array_get(json_object_get(event, "to"), 0));
    struct request_end end = {event,
                              .peer = record_string(event, "mme", first ? first : "unknown")};
    bool known =
        ledger_request(tracker->ledger, record_integer(event, "request", 0), &end.recorded);
    end.subject.job = end.recorded.job;
    if (end.recorded.broadcast)
        end.subject.alert = ledger_broadcast(tracker->ledger, end.recorded.broadcast)->alert;
    if (known)
        job_open(tracker, end.recorded.job);

    bool sent = record_is(event, "event", "sent"), response = record_is(event, "event", "response");
    if (sent || response)
        log_pdu(tracker, &end.subject, event);
    if (response)
        ledger_time_response(tracker->ledger, end.peer, record_integer(event, "elapsed_ms", 0));
    struct peer_fault fault;
    if (adapter_read_fault(event, &fault))
        raise_problem(tracker, end.subject, ALARM_PEER, answer_fault(tracker, end.peer, &fault));
    if (known && json_object_get(event, "next"))
        raise_failover(tracker, &end);
    else if (known && !sent)
        end_request(tracker, &end);
    free(end.recorded.request.cells);
}

void track_unanswered(struct tracker *tracker, int64_t request)
{
    json_t *event = json_pack("{ss sI so*}", "event", "timeout", "request", (json_int_t)request,
                              "mme", ledger_request_peer(tracker->ledger, request));
    track_request(tracker, event);
    json_decref(event);
}
