/* The metrics of the HTTP server itself. */
#include "http/server/state.h"

#include <string.h>

#include "http/metrics/format.h"

static void add_responses(struct buffer *out, json_t *response_counts)
{
    const char *cbe, *code;
    json_t *counts, *count;
    struct metric metric = metric_begin(out, "cbc_http_responses_total", "counter",
                                        "HTTP responses, by CBE and HTTP status.");
    json_object_foreach(response_counts, cbe, counts)
        json_object_foreach(counts, code, count)
            metric_add(metric, LABELS("cbe", cbe, "code", code), json_number_value(count));
}

static void add_connections(struct buffer *out, const struct http_server *server)
{
    const struct http_connection *connection;
    unsigned known = 0, unknown = 0;
    for (size_t kind = 0; kind < LISTENER_MONITOR; kind++)
        TAILQ_FOREACH(connection, &server->listeners[kind].connections, link) {
            known += !connection->unauthenticated && !connection->dropped;
            unknown += connection->unauthenticated != NULL;
        }
    struct metric metric =
        metric_begin(out, "cbc_http_connections", "gauge", "Open HTTP connections.");
    metric_add(metric, LABELS("client", "cbe"), known);
    metric_add(metric, LABELS("client", "unknown"), unknown);
}

/* The certificates of one CBE are adjacent in `pins`. */
static void add_expiries(struct buffer *out, const struct keyring *keyring)
{
    struct metric metric =
        metric_begin(out, "cbc_certificate_expiry_timestamp_seconds", "gauge",
                     "When the server's certificate, or the last of a CBE's, expires.");
    time_t last = 0;
    metric_add(metric, LABELS("role", "server"), (double)keyring->not_after);
    for (size_t i = 0; i < keyring->pin_count; i++) {
        const struct pinned_certificate *pin = &keyring->pins[i];
        last = pin->not_after > last ? pin->not_after : last;
        if (i + 1 < keyring->pin_count && strcmp(pin->cbe, pin[1].cbe) == 0)
            continue;
        metric_add(metric, LABELS("role", "client", "cbe", pin->cbe), (double)last);
        last = 0;
    }
}

void http_server_add_metrics(struct buffer *out, const struct http_server *server)
{
    metric_add(metric_begin(out, "cbc_http_reload_successful", "gauge",
                            "Whether caprecv accepted the configuration that it last read."),
               NULL, !server->reload_failed);
    if (!server->settings.keyring)
        return;
    add_responses(out, server->response_counts);
    struct metric metric = metric_begin(out, "cbc_http_refusals_total", "counter",
                                        "Requests and connections that caprecv rejected.");
    for (size_t i = 0; i < REJECT_KINDS; i++)
        metric_add(metric, LABELS("reason", http_rejections[i].code),
                   (double)server->rejection_counts[i]);
    add_connections(out, server);
    if (server->settings.open[LISTENER_TLS])
        add_expiries(out, server->settings.keyring);
}
