#include "lab/sim/server.h"

#include <stdlib.h>
#include <string.h>

#include "codec/sbcap/sbcap.h"
#include "util/base/clock.h"
#include "util/base/memory.h"

/* In both, `link` becomes NULL when the association ends. */
struct arrival {
    struct station *station;
    struct link *link;
    struct capture_message message; /* owns its data */
};

struct departure {
    struct station *station;
    struct link *link;
    struct answers answers;
    int64_t due_ms;
};

bool server_open(struct server *server, struct world *world, struct journal *journal,
                 bool free_ports, struct error *error)
{
    const struct config *config = world->config;
    *server = (struct server){
        .world = world,
        .journal = journal,
        .loop = link_loop_new(),
        .stations = memory_zeroed(config->mme_count, sizeof *server->stations),
        .station_count = config->mme_count,
    };
    for (size_t i = 0; i < config->mme_count; i++) {
        struct station *station = &server->stations[i];
        const struct mme_config *mme = station->mme = &config->mmes[i];
        struct link_endpoint endpoint = {.addresses = mme->addresses,
                                         .port = mme->port,
                                         .over_udp = free_ports || mme->udp_port != 0,
                                         .udp_port = free_ports ? 0 : mme->udp_port,
                                         .heartbeat_ms = config->heartbeat_ms};
        station->listener = link_listen(server->loop, &endpoint, station, error);
        if (!station->listener)
            return fail_at(error, "[mme %s]", mme->name);
    }
    return true;
}

static void send_on(struct server *server, struct station *station, struct link *link,
                    const struct buffer *pdu)
{
    struct capture_message message = {.source = link_local(link),
                                      .destination = link_remote(link),
                                      .ppid = SBCAP_PPID,
                                      .data = pdu->data,
                                      .size = pdu->length};
    clock_gettime(CLOCK_REALTIME, &message.time);
    /* The journal comes first: whoever has got the PDU finds it there. */
    journal_write(server->journal, station->mme->name, &message, NULL, &server->error);
    link_send(link, SBCAP_PPID, pdu->data, pdu->length);
    station->sent++;
}

size_t server_send(struct server *server, struct station *station, const struct buffer *pdu)
{
    for (size_t i = 0; i < station->link_count; i++)
        send_on(server, station, station->links[i], pdu);
    return station->link_count;
}

/* A response is lost with its association; indications then go to whichever CBC is there. */
static void deliver(struct server *server, const struct departure *out)
{
    for (size_t i = 0; i < out->answers.count; i++) {
        const struct answer *answer = &out->answers.items[i];
        if (answer->indication && (!out->link || server->world->reporting.every_cbc))
            server_send(server, out->station, &answer->pdu);
        else if (out->link)
            send_on(server, out->station, out->link, &answer->pdu);
    }
}

enum emptying {
    SEND_DUE,
    SEND_ALL,
    FORGET_ALL,
};

static size_t empty_outbox(struct server *server, const struct station *station, enum emptying how)
{
    size_t kept = 0, before = server->outbox_count;
    int64_t now = clock_steady_ms();
    for (size_t i = 0; i < before; i++) {
        struct departure *out = &server->outbox[i];
        if ((station && out->station != station) || (how == SEND_DUE && out->due_ms > now)) {
            memmove(&server->outbox[kept++], out, sizeof *out);
            continue;
        }
        if (how != FORGET_ALL)
            deliver(server, out);
        answers_release(&out->answers);
    }
    server->outbox_count = kept;
    return before - kept;
}

size_t server_release(struct server *server, const struct station *station)
{
    return empty_outbox(server, station, SEND_ALL);
}

size_t server_held(const struct server *server, const struct station *station)
{
    size_t held = 0;
    for (size_t i = 0; i < server->outbox_count; i++)
        held += server->outbox[i].station == station;
    return held;
}

static void answer(struct server *server, struct arrival in)
{
    json_t *decoded = json_object();
    sbcap_decode(in.message.data, in.message.size, decoded);
    journal_write(server->journal, in.station->mme->name, &in.message, decoded, &server->error);
    in.station->received++;

    struct departure out = {.station = in.station, .link = in.link};
    mme_receive(server->world, in.station->mme, decoded, &out.answers);
    if (out.answers.error.status != STATUS_DONE)
        error_set(&server->error, STATUS_SYSTEM, "cannot answer: %s", out.answers.error.text);
    out.due_ms = out.answers.held ? INT64_MAX : clock_steady_ms() + out.answers.delay_ms;
    server->outbox = memory_grow(server->outbox, server->outbox_count, sizeof out);
    server->outbox[server->outbox_count++] = out;
    empty_outbox(server, NULL, SEND_DUE);
    json_decref(decoded);
    free((void *)in.message.data);
}

static void forget_link(struct server *server, struct station *station, struct link *link)
{
    size_t kept = 0;
    for (size_t i = 0; i < station->link_count; i++)
        if (station->links[i] != link)
            station->links[kept++] = station->links[i];
    station->link_count = kept;
    for (size_t i = server->inbox_next; i < server->inbox_count; i++)
        if (server->inbox[i].link == link)
            server->inbox[i].link = NULL;
    for (size_t i = 0; i < server->outbox_count; i++)
        if (server->outbox[i].link == link)
            server->outbox[i].link = NULL;
    link_close(link);
}

static void put_in_inbox(struct server *server, const struct link_event *event)
{
    server->inbox = memory_grow(server->inbox, server->inbox_count, sizeof *server->inbox);
    struct arrival *in = &server->inbox[server->inbox_count++];
    *in = (struct arrival){.station = event->context,
                           .link = event->link,
                           .message = {.source = link_remote(event->link),
                                       .destination = link_local(event->link),
                                       .ppid = event->ppid,
                                       .data = memory_copy(event->data, event->size),
                                       .size = event->size}};
    clock_gettime(CLOCK_REALTIME, &in->message.time);
}

static void take_events(struct server *server)
{
    for (struct link_event event; link_next(server->loop, &event);) {
        struct station *station = event.context;
        if (event.kind == LINK_MESSAGE) {
            put_in_inbox(server, &event);
        } else if (event.kind == LINK_DOWN) {
            forget_link(server, station, event.link);
        } else {
            station->links = memory_grow(station->links, station->link_count, sizeof event.link);
            station->links[station->link_count++] = event.link;
        }
    }
}

static int time_to_wait(const struct server *server, int timeout_ms)
{
    int64_t now = clock_steady_ms(), wait = timeout_ms < 0 ? INT32_MAX : timeout_ms;
    for (size_t i = 0; i < server->outbox_count; i++)
        if (server->outbox[i].due_ms - now < wait)
            wait = server->outbox[i].due_ms - now;
    return wait < 0 ? 0 : (int)wait;
}

/*
 * Real MMEs work side by side. So that the time of arrival at one does not include the work of
 * the others, the network is read again after each message.
 */
static void empty_inbox(struct server *server)
{
    take_events(server);
    while (server->inbox_next < server->inbox_count) {
        answer(server, server->inbox[server->inbox_next++]);
        link_wait(server->loop, NULL, 0, 0);
        take_events(server);
    }
    server->inbox_next = server->inbox_count = 0;
}

void server_run(struct server *server, struct pollfd *own, size_t count, int timeout_ms)
{
    link_wait(server->loop, own, count, time_to_wait(server, timeout_ms));
    empty_inbox(server);
    empty_outbox(server, NULL, SEND_DUE);
}

bool server_set_down(struct server *server, struct station *station, bool down, struct error *error)
{
    if (down == station->down)
        return true;
    if (down) {
        empty_outbox(server, station, FORGET_ALL);
        link_listener_suspend(station->listener);
        empty_inbox(server);
    } else if (!link_listener_resume(station->listener, error)) {
        return fail_at(error, "[mme %s]", station->mme->name);
    }
    station->down = down;
    return true;
}

bool server_reset(struct server *server, struct error *error)
{
    empty_outbox(server, NULL, FORGET_ALL);
    for (size_t i = 0; i < server->station_count; i++) {
        struct station *station = &server->stations[i];
        station->received = station->sent = 0;
        if (!server_set_down(server, station, false, error))
            return false;
    }
    return true;
}

void server_close(struct server *server)
{
    empty_outbox(server, NULL, FORGET_ALL);
    for (size_t i = 0; i < server->station_count; i++) {
        if (server->stations[i].listener)
            link_listener_close(server->stations[i].listener);
        free(server->stations[i].links);
    }
    link_loop_free(server->loop, 0);
    free(server->stations);
    free(server->inbox);
    free(server->outbox);
}
