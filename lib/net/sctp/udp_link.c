/*
 * A link over UDP. The stack sees one path, so multi-homing is done here: packets go to all of the
 * peer's addresses until one answers, and again whenever that one falls silent. SCTP discards what
 * arrives twice.
 */
#include "net/sctp/tunnel.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "net/sctp/wire.h"
#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/base/octets.h"

/* Short enough for the first retransmission to take every path. */
enum {
    SILENCE_MS = RTO_MIN_MS - STACK_TICK_MS
};

static bool is_searching(const struct tunnel *tunnel)
{
    return !tunnel->current ||
           (tunnel->unanswered_since && clock_steady_ms() - tunnel->unanswered_since >= SILENCE_MS);
}

static void refuse_path(struct tunnel *tunnel, struct path *path, int code)
{
    /* An association outlasts a route that comes and goes, but not a port that has closed. */
    bool lasting = code == ECONNREFUSED || code == ECONNRESET;
    bool passing = code == EAGAIN || code == ENOBUFS || code == EMSGSIZE;
    if (passing || (!lasting && tunnel->link->state != STATE_CONNECTING))
        return;
    path->refusal = code;
    if (path == tunnel->current)
        tunnel->current = NULL;
    for (size_t i = 0; i < tunnel->path_count; i++)
        if (tunnel->paths[i].refusal == 0)
            return;
    link_fail(tunnel->link, code);
}

static void output(void *owner, const uint8_t *packet, size_t size)
{
    struct tunnel *tunnel = owner;
    const struct path *only = is_searching(tunnel) ? NULL : tunnel->current;
    if (!tunnel->unanswered_since)
        tunnel->unanswered_since = clock_steady_ms();
    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct path *path = &tunnel->paths[i];
        int code = !only || path == only ? datagram_send(&path->route, packet, size) : 0;
        if (code != 0)
            refuse_path(tunnel, path, code);
    }
}

void tunnel_establish(struct tunnel *tunnel, const struct route *route)
{
    struct link *link = tunnel->link;
    link->local = route->local;
    link->local.port = tunnel->slot.local_port;
    link->remote = route->remote;
    link->remote.port = tunnel->slot.remote_port;
    link_establish(link);
}

static void input(struct tunnel *tunnel, struct path *path, uint8_t *packet, size_t size)
{
    struct link *link = tunnel->link;
    if (!packet_is_sound(packet, size) || octets_get16(packet) != tunnel->slot.remote_port ||
        octets_get16(packet + 2) != tunnel->slot.local_port)
        return;
    /* An address that does not know the association says nothing about the one that does. */
    bool connecting = link->state == STATE_CONNECTING;
    if (packet[PACKET_HEADER_SIZE] == CHUNK_ABORT && (connecting || path != tunnel->current)) {
        refuse_path(tunnel, path, connecting ? ECONNREFUSED : ECONNRESET);
        return;
    }
    path->refusal = 0;
    if (is_searching(tunnel))
        tunnel->current = path;
    if (path == tunnel->current)
        tunnel->unanswered_since = 0;
    slot_input(&tunnel->slot, packet, size);
    if (connecting && slot_progress(&tunnel->slot) == 0)
        tunnel_establish(tunnel, &path->route);
    link->readable = link->state != STATE_CONNECTING;
}

static void path_ready(void *owner, int fd, short revents)
{
    (void)revents;
    struct tunnel *tunnel = owner;
    struct path *path = tunnel->paths;
    while (path->route.fd != fd)
        path++;
    struct datagram datagram;
    for (int turn = 0, code; turn < DATAGRAMS_A_TURN; turn++) {
        if ((code = datagram_receive(fd, &datagram)) == EAGAIN)
            return;
        if (code == 0)
            input(tunnel, path, datagram.data, datagram.size);
        else
            refuse_path(tunnel, path, code);
    }
}

/* Fails only where no address can be reached. */
static int open_paths(struct tunnel *tunnel, const struct addresses *addresses, unsigned udp_port)
{
    int code = 0;
    tunnel->paths = memory_zeroed(addresses->count, sizeof *tunnel->paths);
    for (size_t i = 0; i < addresses->count; i++) {
        struct route *route = &tunnel->paths[tunnel->path_count].route;
        route->remote = addresses->items[i];
        route->remote.port = (uint16_t)udp_port;
        if ((code = datagram_connect(route)) == 0)
            tunnel->path_count++;
    }
    return tunnel->path_count > 0 ? 0 : code;
}

static void start_connecting(struct link *link)
{
    struct tunnel *tunnel = link->tunnel = memory_zeroed(1, sizeof *tunnel);
    tunnel->link = link;
    int code = open_paths(tunnel, &link->lookup.found, link->udp_port);
    /* No other process of this host has our UDP port, so it serves as the SCTP port too. */
    tunnel->slot = (struct slot){.output = output,
                                 .owner = tunnel,
                                 .local_port = tunnel->paths[0].route.local.port,
                                 .remote_port = (uint16_t)link->port};
    if (code == 0)
        code = slot_open(&tunnel->slot);
    if (code == 0)
        code = slot_connect(&tunnel->slot, link->heartbeat_ms);
    if (code != 0)
        link_fail(link, code);
}

/* A timer of the stack may have ended the association since the last look. */
static void watch(struct link *link)
{
    struct tunnel *tunnel = link->tunnel;
    if (link->state != STATE_CONNECTING)
        link->readable |= slot_is_readable(&tunnel->slot);
    else if (slot_progress(&tunnel->slot) == ETIMEDOUT)
        link_fail(link, ETIMEDOUT);
    loop_wake_within(link->loop, link->readable || link_has_failed(link) ? 0 : STACK_TICK_MS);
    for (size_t i = 0; i < tunnel->path_count; i++)
        loop_watch(link->loop, tunnel->paths[i].route.fd, POLLIN, path_ready, tunnel);
}

static int receive(struct link *link, uint8_t data[READ_SIZE], struct part *part)
{
    return slot_receive(&link->tunnel->slot, data, part);
}

static int send_message(struct link *link, const struct outgoing *message)
{
    return slot_send(&link->tunnel->slot, message);
}

static void shut_down(struct link *link)
{
    int code = slot_shut_down(&link->tunnel->slot);
    if (code != 0)
        link_fail(link, code);
}

void tunnel_free(struct tunnel *tunnel, bool abort)
{
    slot_close(&tunnel->slot, abort);
    for (size_t i = 0; i < tunnel->path_count; i++)
        close(tunnel->paths[i].route.fd);
    if (tunnel->listener)
        LIST_REMOVE(tunnel, entry);
    free(tunnel->paths);
    free(tunnel);
}

static void release(struct link *link, bool abort)
{
    if (link->tunnel)
        tunnel_free(link->tunnel, abort);
    link->tunnel = NULL;
}

const struct transport udp_transport = {
    .connect = start_connecting,
    .watch = watch,
    .receive = receive,
    .send = send_message,
    .shut_down = shut_down,
    .release = release,
    .listen = portal_listen,
    .watch_listener = portal_watch,
    .admit = portal_admit,
    .release_listener = portal_release,
};
