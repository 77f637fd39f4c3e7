/* The door's own metrics. */
#include "http/server/state.h"

#include <string.h>

#include "http/metrics/format.h"

static void add_answers(struct buffer *out, json_t *answers)
{
    const char *cbe, *code;
    json_t *counts, *count;
    struct metric metric = metric_begin(out, "cbc_http_responses_total", "counter",
                                        "Responses at the door, by CBE and HTTP status.");
    json_object_foreach(answers, cbe, counts)
        json_object_foreach(counts, code, count)
            metric_add(metric, LABELS("cbe", cbe, "code", code), json_number_value(count));
}

static void add_connections(struct buffer *out, const struct door *door)
{
    const struct guest *guest;
    unsigned known = 0, unknown = 0;
    for (size_t kind = 0; kind < GATE_MONITOR; kind++)
        TAILQ_FOREACH(guest, &door->gates[kind].guests, link) {
            known += !guest->crowd && !guest->dropped;
            unknown += guest->crowd != NULL;
        }
    struct metric metric =
        metric_begin(out, "cbc_http_connections", "gauge", "Open connections at the door.");
    metric_add(metric, LABELS("client", "cbe"), known);
    metric_add(metric, LABELS("client", "unknown"), unknown);
}

/* The pins of one CBE stand together. */
static void add_expiries(struct buffer *out, const struct keyring *keyring)
{
    struct metric metric =
        metric_begin(out, "cbc_certificate_expiry_timestamp_seconds", "gauge",
                     "When the server's certificate, or the last of a CBE's, expires.");
    time_t last = 0;
    metric_add(metric, LABELS("role", "server"), (double)keyring->not_after);
    for (size_t i = 0; i < keyring->pin_count; i++) {
        const struct pin *pin = &keyring->pins[i];
        last = pin->not_after > last ? pin->not_after : last;
        if (i + 1 < keyring->pin_count && strcmp(pin->cbe, pin[1].cbe) == 0)
            continue;
        metric_add(metric, LABELS("role", "client", "cbe", pin->cbe), (double)last);
        last = 0;
    }
}

void door_add_metrics(struct buffer *out, const struct door *door)
{
    metric_add(metric_begin(out, "cbc_http_reload_successful", "gauge",
                            "Whether the door took the configuration that it last read."),
               NULL, !door->reload_failed);
    if (!door->settings.keyring)
        return;
    add_answers(out, door->answers);
    struct metric metric = metric_begin(out, "cbc_http_refusals_total", "counter",
                                        "Requests and connections that the door turned away.");
    for (size_t i = 0; i < AWAY_KINDS; i++)
        metric_add(metric, LABELS("reason", turn_aways[i].code), (double)door->turned_away[i]);
    add_connections(out, door);
    if (door->settings.open[GATE_TLS])
        add_expiries(out, door->settings.keyring);
}
