/* A request's way through libmicrohttpd: its head, its body, and the response. */
#include "http/server/state.h"

#include <stdlib.h>
#include <unistd.h>

#include "util/base/memory.h"

enum {
    BODIES_HELD = 4, /* a CBE's unanswered posts may add up to so many times max_body */
    STRANGER_DRAIN = 2 << 20,
    PARTY_DRAIN = 64 << 20, /* beyond max_body */
};

void *visit_begin(void *unused, const char *uri, struct MHD_Connection *connection)
{
    (void)unused, (void)uri;
    struct guest *guest =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    guest->visited = true;
    guest->visit = memory_zeroed(1, sizeof *guest->visit);
    *guest->visit = (struct visit){.guest = guest, .body = -1};
    return guest->visit;
}

const char *visit_header(const struct visit *visit, const char *name)
{
    return MHD_lookup_connection_value(visit->guest->connection, MHD_HEADER_KIND, name);
}

static void drop_body(struct visit *visit)
{
    if (visit->body < 0)
        return;
    close(visit->body);
    visit->lane->held -= visit->held;
    visit->body = -1;
}

static uint64_t max_body(const struct visit *visit)
{
    return visit->guest->gate->door->settings.config.http.max_body;
}

/*
 * Closing a socket with unread data resets it, and the client may never see why it was turned
 * away. So a body is read and dropped, up to this size.
 */
static uint64_t drain_limit(const struct visit *visit)
{
    return visit->guest->crowd ? STRANGER_DRAIN : max_body(visit) + PARTY_DRAIN;
}

static enum MHD_Result send_response(struct visit *visit)
{
    drop_body(visit);
    visit->stage = VISIT_ANSWERED;
    return visit->response
               ? MHD_queue_response(visit->guest->connection, visit->status, visit->response)
               : MHD_NO;
}

static enum MHD_Result take_head(struct visit *visit, const char *method, const char *path)
{
    const char *length = visit_header(visit, MHD_HTTP_HEADER_CONTENT_LENGTH);
    uint64_t announced = length ? strtoull(length, NULL, 10) : 0;
    visit->stage = VISIT_BODY;
    visit_screen(visit, method, path);
    if (visit->stage == VISIT_BODY && announced > max_body(visit))
        visit_turn_away(visit, AWAY_TOO_LARGE);
    if (visit->stage == VISIT_BODY && visit->route == ROUTE_POST &&
        (visit->body = errand_file()) < 0)
        visit_turn_away(visit, AWAY_SYSTEM);
    bool at_once = visit_header(visit, MHD_HTTP_HEADER_EXPECT) || announced > drain_limit(visit);
    return visit->stage == VISIT_DECIDED && at_once ? send_response(visit) : MHD_YES;
}

static void keep(struct visit *visit, const char *data, size_t size)
{
    visit->held += size;
    visit->lane->held += size;
    if (visit->lane->held > BODIES_HELD * max_body(visit))
        visit_turn_away(visit, AWAY_BUSY);
    else if (!write_all(visit->body, data, size))
        visit_turn_away(visit, AWAY_SYSTEM);
}

static enum MHD_Result take_data(struct visit *visit, const char *data, size_t *size)
{
    visit->received += *size;
    if (visit->stage == VISIT_BODY && visit->received > max_body(visit))
        visit_turn_away(visit, AWAY_TOO_LARGE);
    if (visit->stage == VISIT_BODY && visit->body >= 0)
        keep(visit, data, *size);
    if (visit->stage == VISIT_DECIDED)
        drop_body(visit);
    *size = 0;
    return visit->received > drain_limit(visit) ? MHD_NO : MHD_YES;
}

enum MHD_Result visit_advance(void *unused, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **context)
{
    struct visit *visit = *context;
    (void)unused, (void)connection, (void)version;
    if (!visit || visit->guest->dropped)
        return MHD_NO;
    if (visit->stage == VISIT_HEADERS)
        return take_head(visit, method, path);
    if (*size > 0)
        return take_data(visit, data, size);
    if (visit->stage == VISIT_BODY)
        queue_join(visit);
    return visit->stage == VISIT_DECIDED ? send_response(visit) : MHD_YES;
}

/* libmicrohttpd ends no request while its connection is suspended, so this one is in no queue. */
void visit_end(void *unused, struct MHD_Connection *connection, void **context,
               enum MHD_RequestTerminationCode code)
{
    struct visit *visit = *context;
    (void)unused, (void)connection;
    if (!visit)
        return;
    if (visit->stage < VISIT_DECIDED && !visit->guest->dropped)
        guest_audit(visit->guest,
                    code == MHD_REQUEST_TERMINATED_TIMEOUT_REACHED ? AWAY_TOO_SLOW : AWAY_BAD_HTTP);
    drop_body(visit);
    if (visit->response)
        MHD_destroy_response(visit->response);
    strings_release(&visit->command);
    visit->guest->visit = NULL;
    free(visit);
    *context = NULL;
}
