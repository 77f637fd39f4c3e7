/* The events of a request: sent, answered, timed out, failed over. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "alert/rules/split.h"
#include "alert/rules/timing.h"
#include "codec/sbcap/sbcap.h"
#include "util/base/memory.h"

struct request_end {
    const json_t *event;
    const json_t *ies;
    const char *mme;
    struct recorded_request recorded;
    struct subject subject;
    struct answer answer;
};

void log_pdu(struct tracker *tracker, const struct subject *subject, const json_t *event)
{
    json_t *sent = json_object_get(event, "sent_pdu"), *ies = json_object_get(event, "ies");
    json_t *members = json_pack(
        "{sO* sO* sO* sO* sO* sO*}", "mme", json_object_get(event, "mme"), "request",
        json_object_get(event, "request"), "late", json_object_get(event, "late"), "cause",
        json_object_get(ies, "cause"), "message", json_object_get(event, "message"), "pdu",
        sent ? sent : json_object_get(event, "pdu"));
    struct buffer pdu = {0};
    struct sbcap_summary summary;
    if (record_hex(members, "pdu", &pdu, &(struct error){0}) &&
        sbcap_peek(pdu.data, pdu.length, &summary)) {
        record_set_string(members, "message", summary.message);
        if (summary.message_identifier >= 0)
            record_set_integer(members, "message_identifier", summary.message_identifier);
        if (summary.serial_number >= 0)
            record_set_integer(members, "serial_number", summary.serial_number);
    }
    ledger_log(tracker->ledger, sent ? "sent" : "received", subject, members);
    buffer_release(&pdu);
    json_decref(members);
}

static bool is_usable(const json_t *response)
{
    const json_t *fault = json_object_get(response, "fault");
    return (!fault || record_flag(fault, "usable")) &&
           json_object_get(json_object_get(response, "ies"), "cause");
}

enum answer_kind answer_of(const json_t *event)
{
    if (record_is(event, "event", "withheld"))
        return ANSWER_WITHHELD;
    if (!record_is(event, "event", "response"))
        return record_is(event, "event", "timeout") || record_integer(event, "attempt", 0) > 0
                   ? ANSWER_SILENT
                   : ANSWER_UNREACHABLE;
    /* The procedure has failed (TS 29.168 clause 4.5.3), but the MME may well have acted. */
    if (!is_usable(event))
        return ANSWER_SILENT;
    return record_is(json_object_get(event, "ies"), "cause", "message_accepted") ? ANSWER_ACCEPTED
                                                                                 : ANSWER_REFUSED;
}

json_t *problem_of_answer(const json_t *event, enum request_kind kind, enum severity severity)
{
    const char *what = kind == REQUEST_START ? "start" : kind == REQUEST_STOP ? "stop" : "stop-all";
    const char *mme = record_string(event, "mme", "unknown");
    if (answer_of(event) == ANSWER_REFUSED)
        return problem_at(problem_new(severity,
                                      kind == REQUEST_START ? "start_refused" : "stop_refused",
                                      "refused the %s", what),
                          mme, json_object_get(event, "ies"));
    if (record_is(event, "event", "response"))
        return problem_at(
            problem_new(severity, "no_response", "the response to the %s is unusable", what), mme,
            NULL);
    if (record_is(event, "event", "timeout"))
        return problem_at(problem_new(severity, "no_response", "no response to the %s", what), mme,
                          NULL);
    const char *why = record_string(json_object_get(event, "error"), "message", "no association");
    return problem_at(problem_new(severity, "unreachable", "cannot send the %s: %s", what,
                                  record_string(event, "reason", why)),
                      mme, NULL);
}

/* Returns them as cell_tai() for the caller to free; none if the MME lists one that was not sent.
 */
static uint64_t *read_unknown_tais(struct tracker *tracker, struct request_end *request_end,
                                   const struct broadcast *broadcast)
{
    json_t *list = json_object_get(request_end->ies, "unknown_tracking_area_list"), *text;
    const char *name = list ? "unknown_tracking_area_list" : "unknown_5gs_tracking_area_list";
    list = json_object_get(request_end->ies, name);
    uint64_t *tais = memory_resize(NULL, json_array_size(list), sizeof *tais);
    size_t i;
    json_array_foreach(list, i, text) {
        const char *tai = json_is_string(text) ? json_string_value(text) : "?";
        plmn_id plmn = 0;
        uint64_t tac = 0;
        bool valid = ident_parse(tai, TAC_MAX_NR, &plmn, &tac);
        tais[i] = cell_tai(&(struct cell_status){cell_make(plmn, 0, false), .tac = (uint32_t)tac});
        if (valid && request_names_tai(broadcast, &request_end->recorded.request, tais[i]))
            continue;
        json_t *problem = problem_new(SEVERITY_WARNING, "unknown_tai_not_sent",
                                      "lists TAI %s as unknown, which was never sent to it; the "
                                      "list is ignored",
                                      tai);
        record_set_integer(problem, "ie", sbcap_ie_id(name));
        record_set_string(problem, "ie_name", name);
        raise_problem(tracker, request_end->subject, ALARM_MME,
                      problem_at(problem, request_end->mme, NULL));
        return tais;
    }
    request_end->answer.unknown_tai_count = json_array_size(list);
    return tais;
}

static json_t *problem_of_unknown_tais(const struct request_end *request_end)
{
    char first[IDENT_TEXT_SIZE];
    uint64_t tai = request_end->answer.unknown_tais[0];
    ident_format(first, (plmn_id)(tai >> 32), (uint32_t)tai);
    json_t *problem = problem_new(SEVERITY_ERROR, "unknown_tai", "does not know TAI %s%s", first,
                                  request_end->answer.unknown_tai_count > 1 ? " and others" : "");
    record_set_string(problem, "cause", "tracking_area_not_valid");
    return problem_at(problem, request_end->mme, NULL);
}

static void raise_shortfall(struct tracker *tracker, const struct request_end *request_end,
                            const struct broadcast *broadcast, size_t short_of_goal)
{
    const struct answer *answer = &request_end->answer;
    const struct request *request = &request_end->recorded.request;
    bool accepted = answer->kind == ANSWER_ACCEPTED;
    if (answer->kind == ANSWER_WITHHELD || (accepted && answer->unknown_tai_count == 0) ||
        (short_of_goal == 0 && (accepted || answer->late || answer->already_done)))
        return;
    /* Where the count has run out, the stop at the end only makes sure. */
    bool serious =
        short_of_goal > 0 &&
        (!broadcast->expired || broadcast_needs_stop(broadcast, ledger_now(tracker->ledger)));
    json_t *problem = accepted ? problem_of_unknown_tais(request_end)
                               : problem_of_answer(request_end->event, request->kind,
                                                   serious ? SEVERITY_ERROR : SEVERITY_WARNING);
    if (request->cell_count > 0)
        record_set_integer(problem, "cells", (json_int_t)short_of_goal);
    raise_problem(tracker, request_end->subject, serious ? ALARM_ALERT : ALARM_NONE,
                  problem_in(problem, broadcast));
}

static void displace_others(struct tracker *tracker, const struct request_end *request_end,
                            const struct broadcast *etws)
{
    const struct request *request = &request_end->recorded.request;
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *other = ledger_broadcast(tracker->ledger, live.items[i]);
        struct named_cells named = {request->cells, request->cell_count,
                                    broadcast_route(other, request_end->mme)};
        if (broadcast_displace(other, etws, &named, request_end->answer.kind == ANSWER_ACCEPTED) ==
            0)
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

static size_t apply(struct tracker *tracker, struct request_end *request_end,
                    struct broadcast *broadcast)
{
    request_end->answer.route = broadcast_route(broadcast, request_end->mme);
    request_end->answer.raced =
        ledger_request_raced(tracker->ledger, &request_end->recorded, broadcast->id);
    if (request_end->answer.kind != ANSWER_ACCEPTED)
        track_retry_later(tracker, broadcast);
    return broadcast_answer(broadcast, &request_end->recorded.request, &request_end->answer);
}

static void end_for_broadcast(struct tracker *tracker, struct request_end *request_end)
{
    struct broadcast *broadcast = track_broadcast(tracker, request_end->recorded.broadcast);
    uint64_t *tais = read_unknown_tais(tracker, request_end, broadcast);
    request_end->answer.unknown_tais = tais;
    raise_shortfall(tracker, request_end, broadcast, apply(tracker, request_end, broadcast));
    if (broadcast->content.warning_type && request_end->recorded.request.kind == REQUEST_START &&
        (request_end->answer.kind == ANSWER_ACCEPTED || request_end->answer.kind == ANSWER_SILENT))
        displace_others(tracker, request_end, broadcast);
    free(tais);
}

static void end_for_all(struct tracker *tracker, struct request_end *request_end)
{
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = track_broadcast(tracker, live.items[i]);
        if (broadcast->scheduled || apply(tracker, request_end, broadcast) == 0 ||
            request_end->answer.kind == ANSWER_ACCEPTED)
            continue;
        /* For the alert's own report. The job gets it once, below. */
        json_t *problem = problem_of_answer(request_end->event, REQUEST_STOP_ALL, SEVERITY_ERROR);
        ledger_log(tracker->ledger, "problem", &(struct subject){.alert = broadcast->alert},
                   problem_in(problem, broadcast));
        json_decref(problem);
    }
    free(live.items);
    if (request_end->answer.kind != ANSWER_ACCEPTED)
        raise_problem(tracker, request_end->subject, ALARM_MME,
                      problem_of_answer(request_end->event, REQUEST_STOP_ALL, SEVERITY_ERROR));
}

static bool is_already_done(const struct request_end *request_end)
{
    if (request_end->recorded.request.kind == REQUEST_START)
        return record_is(request_end->ies, "cause", "message_reference_already_used");
    return record_is(request_end->ies, "cause", "valid_message_not_identified");
}

static void end_request(struct tracker *tracker, struct request_end *request_end)
{
    const json_t *event = request_end->event;
    request_end->answer = (struct answer){
        .kind = answer_of(event),
        .late = record_flag(event, "late"),
        .resent = record_integer(event, "attempt", 0) > 1,
        .already_done = is_already_done(request_end),
        .unknown_area = record_is(request_end->ies, "cause", "tracking_area_not_valid"),
    };
    if (request_end->answer.kind == ANSWER_ACCEPTED && !json_object_get(event, "fault") &&
        !request_end->answer.late)
        ledger_clear_alarms(
            tracker->ledger,
            (struct alarm_filter){.mme = request_end->mme, .spare_job = request_end->subject.job});
    if (!request_end->answer.late)
        ledger_end_request(tracker->ledger, request_end->recorded.request.id,
                           request_end->answer.kind);
    if (request_end->recorded.broadcast)
        end_for_broadcast(tracker, request_end);
    else
        end_for_all(tracker, request_end);
}

static void raise_failover(struct tracker *tracker, const struct request_end *request_end)
{
    json_t *problem =
        problem_of_answer(request_end->event, request_end->recorded.request.kind, SEVERITY_WARNING);
    json_object_set_new(problem, "message",
                        json_sprintf("%s; trying %s", record_string(problem, "message", ""),
                                     record_string(request_end->event, "next", "")));
    record_set_string(problem, "code", "failover");
    raise_problem(tracker, request_end->subject, ALARM_MME, problem);
}

void track_request(struct tracker *tracker, json_t *event)
{
    const char *first = json_string_value(json_array_get(json_object_get(event, "to"), 0));
    struct request_end request_end = {event, json_object_get(event, "ies"),
                                      .mme =
                                          record_string(event, "mme", first ? first : "unknown")};
    bool known =
        ledger_request(tracker->ledger, record_integer(event, "request", 0), &request_end.recorded);
    request_end.subject.job = request_end.recorded.job;
    if (request_end.recorded.broadcast)
        request_end.subject.alert =
            ledger_broadcast(tracker->ledger, request_end.recorded.broadcast)->alert;
    if (known)
        job_open(tracker, request_end.recorded.job);

    bool sent = record_is(event, "event", "sent"), response = record_is(event, "event", "response");
    if (sent || response)
        log_pdu(tracker, &request_end.subject, event);
    if (response)
        ledger_time_response(tracker->ledger, request_end.mme,
                             record_integer(event, "elapsed_ms", 0));
    if (json_object_get(event, "fault"))
        raise_problem(tracker, request_end.subject, ALARM_MME,
                      answer_fault(tracker, request_end.mme, json_object_get(event, "fault")));
    if (known && json_object_get(event, "next"))
        raise_failover(tracker, &request_end);
    else if (known && !sent)
        end_request(tracker, &request_end);
    free(request_end.recorded.request.cells);
}

void track_unanswered(struct tracker *tracker, int64_t request)
{
    json_t *event = json_pack("{ss sI so*}", "event", "timeout", "request", (json_int_t)request,
                              "mme", ledger_request_mme(tracker->ledger, request));
    track_request(tracker, event);
    json_decref(event);
}
