/* What can be told from a request's head: who asks, for what, and whether they may. */
#include "http/server/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "http/server/listen.h"
#include "util/base/memory.h"

#define REPORT_PATH "/cap/"

/*
 * Any web page can make its visitor's browser post to loopback, or with the client certificate that
 * the browser holds. Browsers own up to that with these headers. A page whose name was pointed at
 * loopback afterwards is given away by Host.
 */
static bool from_web_page(const struct visit *visit)
{
    const char *site = visit_header(visit, "Sec-Fetch-Site");
    const char *host = visit_header(visit, MHD_HTTP_HEADER_HOST);
    enum gate_kind kind = visit->guest->gate->kind;
    if (kind == GATE_MONITOR)
        return false;
    return visit_header(visit, MHD_HTTP_HEADER_ORIGIN) || (site && strcmp(site, "none") != 0) ||
           (kind == GATE_PLAIN && host && !listen_is_local_host(host));
}

static bool find_route(struct visit *visit, const char *path)
{
    bool monitor = visit->guest->gate->kind == GATE_MONITOR;
    if (strcmp(path, "/health") == 0)
        visit->route = ROUTE_HEALTH;
    else if (monitor && strcmp(path, "/metrics") == 0)
        visit->route = ROUTE_METRICS;
    else if (!monitor && (strcmp(path, "/cap") == 0 || strcmp(path, REPORT_PATH) == 0))
        visit->route = ROUTE_POST;
    else if (!monitor && strncmp(path, REPORT_PATH, strlen(REPORT_PATH)) == 0)
        visit->route = ROUTE_REPORT;
    else
        return false;
    return true;
}

static bool takes_method(enum route route, const char *method)
{
    if (route == ROUTE_POST)
        return strcmp(method, MHD_HTTP_METHOD_POST) == 0;
    return strcmp(method, MHD_HTTP_METHOD_GET) == 0 || strcmp(method, MHD_HTTP_METHOD_HEAD) == 0;
}

static bool passes(struct visit *visit, const char *method, const char *path,
                   enum turn_away *reason)
{
    const char *party = guest_identify(visit->guest, reason);
    const char *encoding = visit_header(visit, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (!party)
        return false;
    if (!guest_admit(visit->guest, party))
        *reason = AWAY_BUSY;
    else if (from_web_page(visit))
        *reason = AWAY_BROWSER;
    else if (!find_route(visit, path))
        *reason = AWAY_NO_ROUTE;
    else if (!takes_method(visit->route, method))
        *reason = AWAY_METHOD;
    else if (encoding && (strcasestr(encoding, "gzip") || strcasestr(encoding, "deflate")))
        *reason = AWAY_ENCODING;
    else
        return true;
    return false;
}

static void add_words(struct strings *command, const char *const *words)
{
    while (*words)
        strings_add(command, *words++);
}

#define ADD_WORDS(command, ...) add_words(command, (const char *const[]){__VA_ARGS__, NULL})

static void choose_command(struct visit *visit, const char *path)
{
    const struct guest *guest = visit->guest;
    const char *sender =
        MHD_lookup_connection_value(guest->connection, MHD_GET_ARGUMENT_KIND, "sender");
    char *program = string_format("%s/%s", guest->gate->door->tools,
                                  visit->route == ROUTE_POST ? "cbcctl" : "cbcstate");
    if (visit->route == ROUTE_POST) {
        ADD_WORDS(&visit->command, program, "send", "--json", "--cbe", guest->party, "-");
    } else if (visit->route == ROUTE_REPORT) {
        ADD_WORDS(&visit->command, program, "report", "--json", "--cbe", guest->party);
        if (sender)
            ADD_WORDS(&visit->command, "--sender", sender);
        ADD_WORDS(&visit->command, "--", path + strlen(REPORT_PATH));
    } else {
        ADD_WORDS(&visit->command, program, "status", "--json", "--brief");
    }
    free(program);
}

static void add_header(const struct visit *visit, const char *name, const char *value)
{
    if (visit->response)
        MHD_add_response_header(visit->response, name, value);
}

static void check_rate(struct visit *visit)
{
    unsigned rate = visit->guest->gate->door->settings.config.http.rate;
    unsigned wait = allowance_take(&visit->lane->allowance, rate, rate);
    char seconds[16];
    if (wait == 0)
        return;
    visit_turn_away(visit, AWAY_RATE);
    snprintf(seconds, sizeof seconds, "%u", wait);
    add_header(visit, MHD_HTTP_HEADER_RETRY_AFTER, seconds);
}

void visit_screen(struct visit *visit, const char *method, const char *path)
{
    struct guest *guest = visit->guest;
    enum turn_away reason;
    if (!passes(visit, method, path, &reason)) {
        visit_turn_away(visit, reason);
        if (reason == AWAY_METHOD)
            add_header(visit, MHD_HTTP_HEADER_ALLOW,
                       visit->route == ROUTE_POST ? "POST" : "GET, HEAD");
        return;
    }
    visit->lane = queue_lane(guest->gate->door, guest->party, visit->route == ROUTE_POST);
    choose_command(visit, path);
    if (guest->gate->kind != GATE_MONITOR)
        check_rate(visit);
}
