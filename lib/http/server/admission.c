/* Decides from a request's headers who is asking, for what, and whether that is allowed. */
#include "http/server/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "http/server/listen.h"
#include "util/base/memory.h"

#define REPORT_PATH "/cap/"

/*
 * Any web page can make a browser post to loopback, or post with a client certificate that the
 * browser holds. Browsers mark such requests with Origin or Sec-Fetch-Site. In DNS rebinding the
 * page's own name is pointed at loopback, and then the Host header shows it.
 */
static bool from_web_page(const struct http_request *request)
{
    const char *site = http_request_header(request, "Sec-Fetch-Site");
    const char *host = http_request_header(request, MHD_HTTP_HEADER_HOST);
    enum http_listener_kind kind = request->connection->listener->kind;
    if (kind == LISTENER_MONITOR)
        return false;
    return http_request_header(request, MHD_HTTP_HEADER_ORIGIN) ||
           (site && strcmp(site, "none") != 0) ||
           (kind == LISTENER_PLAIN && host && !listen_is_local_host(host));
}

static bool find_route(struct http_request *request, const char *path)
{
    bool monitor = request->connection->listener->kind == LISTENER_MONITOR;
    if (strcmp(path, "/health") == 0)
        request->route = HTTP_ROUTE_HEALTH;
    else if (monitor && strcmp(path, "/metrics") == 0)
        request->route = HTTP_ROUTE_METRICS;
    else if (!monitor && (strcmp(path, "/cap") == 0 || strcmp(path, REPORT_PATH) == 0))
        request->route = HTTP_ROUTE_POST;
    else if (!monitor && strncmp(path, REPORT_PATH, strlen(REPORT_PATH)) == 0)
        request->route = HTTP_ROUTE_REPORT;
    else
        return false;
    return true;
}

static bool takes_method(enum http_route route, const char *method)
{
    if (route == HTTP_ROUTE_POST)
        return strcmp(method, MHD_HTTP_METHOD_POST) == 0;
    return strcmp(method, MHD_HTTP_METHOD_GET) == 0 || strcmp(method, MHD_HTTP_METHOD_HEAD) == 0;
}

static bool is_admissible(struct http_request *request, const char *method, const char *path,
                          enum http_rejection *reason)
{
    const char *client = http_connection_identify(request->connection, reason);
    const char *encoding = http_request_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (!client)
        return false;
    if (!http_connection_admit(request->connection, client))
        *reason = REJECT_BUSY;
    else if (from_web_page(request))
        *reason = REJECT_BROWSER;
    else if (!find_route(request, path))
        *reason = REJECT_NO_ROUTE;
    else if (!takes_method(request->route, method))
        *reason = REJECT_METHOD;
    else if (encoding && (strcasestr(encoding, "gzip") || strcasestr(encoding, "deflate")))
        *reason = REJECT_ENCODING;
    else
        return true;
    return false;
}

static void add_arguments(struct strings *command, const char *const *arguments)
{
    while (*arguments)
        strings_add(command, *arguments++);
}

#define ADD_ARGUMENTS(command, ...) add_arguments(command, (const char *const[]){__VA_ARGS__, NULL})

static void choose_command(struct http_request *request, const char *path)
{
    const struct http_connection *connection = request->connection;
    const char *sender =
        MHD_lookup_connection_value(connection->mhd, MHD_GET_ARGUMENT_KIND, "sender");
    char *program = string_format("%s/%s", connection->listener->server->tools,
                                  request->route == HTTP_ROUTE_POST ? "cbcctl" : "cbcstate");
    if (request->route == HTTP_ROUTE_POST) {
        ADD_ARGUMENTS(&request->command, program, "send", "--json", "--cbe", connection->client,
                      "-");
    } else if (request->route == HTTP_ROUTE_REPORT) {
        ADD_ARGUMENTS(&request->command, program, "report", "--json", "--cbe", connection->client);
        if (sender)
            ADD_ARGUMENTS(&request->command, "--sender", sender);
        ADD_ARGUMENTS(&request->command, "--", path + strlen(REPORT_PATH));
    } else {
        ADD_ARGUMENTS(&request->command, program, "status", "--json", "--brief");
    }
    free(program);
}

static void add_header(const struct http_request *request, const char *name, const char *value)
{
    if (request->response)
        MHD_add_response_header(request->response, name, value);
}

static void check_rate(struct http_request *request)
{
    unsigned rate = request->connection->listener->server->settings.config.http.rate;
    unsigned wait = token_bucket_take(&request->usage->bucket, rate, rate);
    char seconds[16];
    if (wait == 0)
        return;
    http_request_reject(request, REJECT_RATE);
    snprintf(seconds, sizeof seconds, "%u", wait);
    add_header(request, MHD_HTTP_HEADER_RETRY_AFTER, seconds);
}

void http_request_admit(struct http_request *request, const char *method, const char *path)
{
    struct http_connection *connection = request->connection;
    enum http_rejection reason;
    if (!is_admissible(request, method, path, &reason)) {
        http_request_reject(request, reason);
        if (reason == REJECT_METHOD)
            add_header(request, MHD_HTTP_HEADER_ALLOW,
                       request->route == HTTP_ROUTE_POST ? "POST" : "GET, HEAD");
        return;
    }
    request->usage = http_queue_usage(connection->listener->server, connection->client,
                                      request->route == HTTP_ROUTE_POST);
    choose_command(request, path);
    if (connection->listener->kind != LISTENER_MONITOR)
        check_rate(request);
}
