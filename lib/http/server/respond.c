/* The response to a request, from a turn-away or from what its command printed. */
#include "http/server/state.h"

#include <stdio.h>

#include "alert/report/reply.h"
#include "http/metrics/health.h"
#include "http/metrics/status.h"
#include "util/jsonl/record.h"

#define CAP_TYPE "application/cap+xml; charset=utf-8"
#define JSON_TYPE "application/json"

static void count_answer(const struct guest *guest, unsigned status)
{
    json_t *answers = guest->gate->door->answers;
    const char *party = guest->party ? guest->party : "";
    char code[16];
    snprintf(code, sizeof code, "%u", status);
    if (!json_object_get(answers, party))
        json_object_set_new(answers, party, json_object());
    json_t *counts = json_object_get(answers, party);
    record_set_integer(counts, code, record_integer(counts, code, 0) + 1);
}

/* Releases `body`. */
static void decide(struct visit *visit, unsigned status, const char *type, struct buffer *body)
{
    const struct guest *guest = visit->guest;
    struct MHD_Response *response =
        MHD_create_response_from_buffer(body->length, body->data, MHD_RESPMEM_MUST_COPY);
    buffer_release(body);
    visit->stage = VISIT_DECIDED;
    visit->status = status;
    visit->response = response;
    if (guest->gate->kind != GATE_MONITOR)
        count_answer(guest, status);
    if (!response)
        return;
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    if (status == MHD_HTTP_UNAUTHORIZED)
        MHD_add_response_header(response, MHD_HTTP_HEADER_WWW_AUTHENTICATE, "ClientCertificate");
    if (status == MHD_HTTP_UNAUTHORIZED || guest->crowd || guest->gate->door->stopping)
        MHD_add_response_header(response, MHD_HTTP_HEADER_CONNECTION, "close");
}

/* Releases the verdict's report. */
static void tell(struct visit *visit, struct verdict verdict)
{
    const struct gate *gate = visit->guest->gate;
    struct buffer body = {0};
    bool json = gate->kind == GATE_MONITOR ||
                verdict_wants_json(visit_header(visit, MHD_HTTP_HEADER_ACCEPT));
    if (json)
        record_add_line(&body, verdict.report);
    else
        report_add_cap(&body, verdict.report, gate->door->settings.config.sender);
    decide(visit, verdict.status, json ? JSON_TYPE : CAP_TYPE, &body);
    json_decref(verdict.report);
}

void visit_turn_away(struct visit *visit, enum turn_away reason)
{
    guest_audit(visit->guest, reason);
    tell(visit, verdict_of_turn_away(reason));
}

static void log_failure(const struct visit *visit, const struct errand_result *result)
{
    door_logger *log = visit->guest->gate->door->log;
    log("%s %s ended with status %d", visit->command.items[0], visit->command.items[1],
        result->status);
    for (size_t i = 0; i < result->diagnostics.count; i++)
        log("%s", result->diagnostics.items[i]);
}

static void conclude_post(struct visit *visit, const struct errand_result *result)
{
    struct guest *guest = visit->guest;
    struct verdict verdict = verdict_of_post(result);
    const json_t *alert = json_object_get(verdict.report, "alert");
    if (verdict.status == 500 || verdict.status == 503)
        log_failure(visit, result);
    if (!verdict_is_sure(result))
        guest_audit(guest, AWAY_NO_REPORT);
    guest->gate->door->log("%s at %s posted %s: %u %s", guest->party,
                           address_format(&guest->address).text,
                           record_string(alert, "identifier", "a message"), verdict.status,
                           record_string(verdict.report, "outcome", ""));
    tell(visit, verdict);
}

/* Without a status, the ledger cannot be read, and that is ill health too. */
static void conclude_health(struct visit *visit, const json_t *status)
{
    struct buffer body = {0};
    json_t *health = health_new(status);
    record_add_line(&body, health);
    decide(visit, record_is(health, "status", "down") ? 503 : 200, JSON_TYPE, &body);
    json_decref(health);
}

static void conclude_metrics(struct visit *visit, const json_t *status)
{
    struct buffer body = {0};
    metrics_add_status(&body, status);
    door_add_metrics(&body, visit->guest->gate->door);
    decide(visit, 200, "text/plain; version=0.0.4; charset=utf-8", &body);
}

void visit_conclude(struct visit *visit, const struct errand_result *result)
{
    json_t *record = result->status == STATUS_DONE ? result->record : NULL;
    bool unknown = visit->route == ROUTE_REPORT && result->status == STATUS_INPUT;
    if (!record && !unknown && visit->route != ROUTE_POST)
        log_failure(visit, result);
    if (visit->route == ROUTE_POST)
        conclude_post(visit, result);
    else if (visit->route == ROUTE_HEALTH)
        conclude_health(visit, record);
    else if (!record)
        visit_turn_away(visit, unknown ? AWAY_UNKNOWN_ALERT : AWAY_SYSTEM);
    else if (visit->route == ROUTE_METRICS)
        conclude_metrics(visit, record);
    else
        tell(visit, (struct verdict){200, json_incref(record)});
}
