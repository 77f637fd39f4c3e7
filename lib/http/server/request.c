/* Takes a request through libmicrohttpd's callbacks: its headers, its body, and the response. */
#include "http/server/state.h"

#include <stdlib.h>
#include <unistd.h>

#include "util/base/memory.h"

enum {
    /* A CBE's unanswered posts may add up to this many times max_body. */
    BUFFERED_BODIES = 4,
    UNAUTHENTICATED_DRAIN = 2 << 20,
    CLIENT_DRAIN = 64 << 20, /* beyond max_body */
};

void *http_request_begin(void *unused, const char *uri, struct MHD_Connection *mhd)
{
    (void)unused, (void)uri;
    struct http_connection *connection =
        MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    connection->made_request = true;
    connection->request = memory_zeroed(1, sizeof *connection->request);
    *connection->request = (struct http_request){.connection = connection, .body = -1};
    return connection->request;
}

const char *http_request_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection->mhd, MHD_HEADER_KIND, name);
}

static void drop_body(struct http_request *request)
{
    if (request->body < 0)
        return;
    close(request->body);
    request->usage->buffered -= request->buffered;
    request->body = -1;
}

static uint64_t max_body(const struct http_request *request)
{
    return request->connection->listener->server->settings.config.http.max_body;
}

/*
 * Closing a socket with unread data resets the connection, and the client may never see why it was
 * rejected. So the body of a rejected request is read and discarded, up to this size.
 */
static uint64_t drain_limit(const struct http_request *request)
{
    return request->connection->unauthenticated ? UNAUTHENTICATED_DRAIN
                                                : max_body(request) + CLIENT_DRAIN;
}

static enum MHD_Result send_response(struct http_request *request)
{
    drop_body(request);
    request->stage = HTTP_STAGE_RESPONSE_SENT;
    return request->response
               ? MHD_queue_response(request->connection->mhd, request->status, request->response)
               : MHD_NO;
}

static enum MHD_Result take_head(struct http_request *request, const char *method, const char *path)
{
    const char *length = http_request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    uint64_t announced = length ? strtoull(length, NULL, 10) : 0;
    request->stage = HTTP_STAGE_BODY;
    http_request_admit(request, method, path);
    if (request->stage == HTTP_STAGE_BODY && announced > max_body(request))
        http_request_reject(request, REJECT_TOO_LARGE);
    if (request->stage == HTTP_STAGE_BODY && request->route == HTTP_ROUTE_POST &&
        (request->body = subprocess_file()) < 0)
        http_request_reject(request, REJECT_SYSTEM);
    bool at_once =
        http_request_header(request, MHD_HTTP_HEADER_EXPECT) || announced > drain_limit(request);
    return request->stage == HTTP_STAGE_RESPONSE_READY && at_once ? send_response(request)
                                                                  : MHD_YES;
}

static void buffer_body(struct http_request *request, const char *data, size_t size)
{
    request->buffered += size;
    request->usage->buffered += size;
    if (request->usage->buffered > BUFFERED_BODIES * max_body(request))
        http_request_reject(request, REJECT_BUSY);
    else if (!write_all(request->body, data, size))
        http_request_reject(request, REJECT_SYSTEM);
}

static enum MHD_Result take_data(struct http_request *request, const char *data, size_t *size)
{
    request->received += *size;
    if (request->stage == HTTP_STAGE_BODY && request->received > max_body(request))
        http_request_reject(request, REJECT_TOO_LARGE);
    if (request->stage == HTTP_STAGE_BODY && request->body >= 0)
        buffer_body(request, data, *size);
    if (request->stage == HTTP_STAGE_RESPONSE_READY)
        drop_body(request);
    *size = 0;
    return request->received > drain_limit(request) ? MHD_NO : MHD_YES;
}

enum MHD_Result http_request_advance(void *unused, struct MHD_Connection *mhd, const char *path,
                                     const char *method, const char *version, const char *data,
                                     size_t *size, void **context)
{
    struct http_request *request = *context;
    (void)unused, (void)mhd, (void)version;
    if (!request || request->connection->dropped)
        return MHD_NO;
    if (request->stage == HTTP_STAGE_HEADERS)
        return take_head(request, method, path);
    if (*size > 0)
        return take_data(request, data, size);
    if (request->stage == HTTP_STAGE_BODY)
        http_queue_join(request);
    return request->stage == HTTP_STAGE_RESPONSE_READY ? send_response(request) : MHD_YES;
}

/* libmicrohttpd ends no request while its connection is suspended, so this one is in no queue. */
void http_request_end(void *unused, struct MHD_Connection *mhd, void **context,
                      enum MHD_RequestTerminationCode code)
{
    struct http_request *request = *context;
    (void)unused, (void)mhd;
    if (!request)
        return;
    if (request->stage < HTTP_STAGE_RESPONSE_READY && !request->connection->dropped)
        http_connection_audit(request->connection, code == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED
                                                       ? REJECT_TOO_SLOW
                                                       : REJECT_BAD_HTTP);
    drop_body(request);
    if (request->response)
        MHD_destroy_response(request->response);
    strings_release(&request->command);
    request->connection->request = NULL;
    free(request);
    *context = NULL;
}
