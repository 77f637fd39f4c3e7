/* Listening over UDP. A portal is a bound socket, which listeners on different SCTP ports share. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/sctp/tunnel.h"
#include "net/sctp/wire.h"
#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/base/octets.h"

enum {
    FIRST_FREE_PORT = 49152,
    HANDSHAKE_LIMIT_MS = 60000,
    MAX_HANDSHAKES = 1024, /* of one listener; the oldest makes way */
    INIT_TAG_AT = PACKET_HEADER_SIZE + CHUNK_HEADER_SIZE,
};

struct portal {
    struct route route;
    struct link_loop *loop;
    unsigned users;
    struct link_listener *watcher; /* the one of its users that has it polled */
};

static bool uses(const struct link_listener *listener, const struct portal *portal)
{
    for (size_t i = 0; i < listener->addresses.count; i++)
        if (listener->portals[i] == portal)
            return true;
    return false;
}

static struct link_listener *find_listener(const struct portal *portal, unsigned port)
{
    struct link_listener *listener;
    LIST_FOREACH(listener, &portal->loop->listeners, entry)
        if (listener->port == port && uses(listener, portal))
            return listener;
    return NULL;
}

/* By its route, or by its tag where the peer has moved to another path (RFC 6951 section 5.4). */
static struct tunnel *find_tunnel(const struct link_listener *listener,
                                  const struct datagram *datagram)
{
    uint32_t tag = octets_get32(datagram->data + PACKET_TAG_AT);
    struct tunnel *tunnel, *by_route = NULL;
    LIST_FOREACH(tunnel, &listener->tunnels, entry) {
        if (tunnel->slot.remote_port != octets_get16(datagram->data))
            continue;
        if (tunnel->link && tunnel->tag == tag)
            return tunnel;
        if (address_equal(&tunnel->route.remote, &datagram->route.remote))
            by_route = tunnel;
    }
    return by_route;
}

static void output(void *owner, const uint8_t *packet, size_t size)
{
    datagram_reply(&((struct tunnel *)owner)->route, packet, size);
}

/* Keeps the newest `room` of the handshakes that are still young. */
static void drop_handshakes(struct link_listener *listener, size_t room)
{
    int64_t oldest = clock_steady_ms() - HANDSHAKE_LIMIT_MS;
    for (struct tunnel *tunnel = LIST_FIRST(&listener->tunnels), *next; tunnel; tunnel = next) {
        next = LIST_NEXT(tunnel, entry);
        if (tunnel->link)
            continue;
        if (room == 0 || tunnel->opened_at < oldest)
            tunnel_free(tunnel, false);
        else
            room--;
    }
}

static struct tunnel *open_tunnel(struct link_listener *listener, const struct datagram *datagram)
{
    drop_handshakes(listener, MAX_HANDSHAKES - 1);
    struct tunnel *tunnel = memory_zeroed(1, sizeof *tunnel);
    tunnel->slot = (struct slot){.output = output,
                                 .owner = tunnel,
                                 .local_port = (uint16_t)listener->port,
                                 .remote_port = octets_get16(datagram->data),
                                 .incoming = true};
    if (slot_open(&tunnel->slot) != 0) {
        free(tunnel);
        return NULL;
    }
    tunnel->listener = listener;
    tunnel->opened_at = clock_steady_ms();
    LIST_INSERT_HEAD(&listener->tunnels, tunnel, entry);
    return tunnel;
}

/* A packet that belongs to no association: RFC 9260 section 8.4. */
static void turn_away(const struct datagram *datagram)
{
    const uint8_t *packet = datagram->data;
    uint8_t type = packet[PACKET_HEADER_SIZE];
    if (type == CHUNK_ABORT || type == CHUNK_SHUTDOWN_COMPLETE || type == CHUNK_ERROR)
        return;
    bool init = type == CHUNK_INIT && datagram->size >= INIT_TAG_AT + sizeof(uint32_t);
    uint8_t reply[PACKET_HEADER_SIZE + CHUNK_HEADER_SIZE], *chunk = reply + PACKET_HEADER_SIZE;
    octets_put16(reply, octets_get16(packet + 2));
    octets_put16(reply + 2, octets_get16(packet));
    octets_put32(reply + PACKET_TAG_AT,
                 octets_get32(packet + (init ? INIT_TAG_AT : PACKET_TAG_AT)));
    chunk[0] = type == CHUNK_SHUTDOWN_ACK ? CHUNK_SHUTDOWN_COMPLETE : CHUNK_ABORT;
    chunk[1] = init ? 0 : ABORT_TAG_REFLECTED;
    octets_put16(chunk + 2, CHUNK_HEADER_SIZE);
    packet_set_checksum(reply, sizeof reply);
    datagram_reply(&datagram->route, reply, sizeof reply);
}

static void enter(struct tunnel *tunnel, struct datagram *datagram)
{
    bool cookie = datagram->data[PACKET_HEADER_SIZE] == CHUNK_COOKIE_ECHO;
    if (cookie)
        tunnel->tag = octets_get32(datagram->data + PACKET_TAG_AT);
    tunnel->route = datagram->route;
    slot_input(&tunnel->slot, datagram->data, datagram->size);
    if (tunnel->link)
        tunnel->link->readable = true;
    if (cookie && slot_accept(&tunnel->slot, tunnel->listener->heartbeat_ms)) {
        tunnel->link = link_accept(tunnel->listener);
        tunnel->link->tunnel = tunnel;
        tunnel_establish(tunnel, &tunnel->route);
    }
}

static void input(const struct portal *portal, struct datagram *datagram)
{
    if (!packet_is_sound(datagram->data, datagram->size))
        return;
    struct link_listener *listener = find_listener(portal, octets_get16(datagram->data + 2));
    struct tunnel *tunnel = NULL;
    if (listener && !listener->suspended) {
        tunnel = find_tunnel(listener, datagram);
        if (!tunnel && datagram->data[PACKET_HEADER_SIZE] == CHUNK_INIT)
            tunnel = open_tunnel(listener, datagram);
    }
    if (tunnel)
        enter(tunnel, datagram);
    else
        turn_away(datagram);
}

static void take_errors(const struct portal *portal)
{
    struct address remote;
    for (int code; datagram_take_error(portal->route.fd, &code, &remote) == 0;) {
        struct link *link;
        TAILQ_FOREACH(link, &portal->loop->links, entry) {
            const struct route *route = link->tunnel ? &link->tunnel->route : NULL;
            if (code == ECONNREFUSED && route && route->fd == portal->route.fd &&
                address_equal(&route->remote, &remote))
                link_fail(link, code);
        }
    }
}

static void portal_ready(void *owner, int fd, short revents)
{
    if (revents & POLLERR)
        take_errors(owner);
    struct datagram datagram;
    for (int turn = 0; turn < DATAGRAMS_A_TURN && datagram_receive(fd, &datagram) != EAGAIN; turn++)
        input(owner, &datagram);
}

static struct portal *find_portal(const struct link_loop *loop, const struct address *local)
{
    struct link_listener *listener;
    LIST_FOREACH(listener, &loop->listeners, entry)
        for (size_t i = 0; i < listener->addresses.count; i++)
            if (listener->portals[i] && address_equal(&listener->portals[i]->route.local, local))
                return listener->portals[i];
    return NULL;
}

static struct portal *open_portal(struct link_loop *loop, struct address local, struct error *error)
{
    struct portal *portal = find_portal(loop, &local);
    if (portal)
        return portal;
    struct route route = {.local = local};
    int code = datagram_bind(&route);
    if (code != 0) {
        error_set(error, STATUS_SYSTEM, "cannot listen on UDP %s: %s", address_format(&local).text,
                  strerror(code));
        return NULL;
    }
    portal = memory_zeroed(1, sizeof *portal);
    *portal = (struct portal){.route = route, .loop = loop};
    return portal;
}

bool portal_listen(struct link_listener *listener, struct error *error)
{
    for (size_t i = 0; i < listener->addresses.count; i++) {
        struct address local = listener->addresses.items[i];
        local.port = (uint16_t)listener->udp_port;
        struct portal *portal = open_portal(listener->loop, local, error);
        if (!portal)
            return false;
        for (unsigned port = FIRST_FREE_PORT; listener->port == 0; port++)
            listener->port = find_listener(portal, port) ? 0 : port;
        if (find_listener(portal, listener->port))
            return fail(error, STATUS_USAGE, "UDP %s already has a listener on SCTP port %u",
                        address_format(&local).text, listener->port);
        portal->users++;
        listener->portals[i] = portal;
        listener->udp_port = portal->route.local.port;
    }
    return true;
}

void portal_watch(struct link_listener *listener)
{
    for (size_t i = 0; i < listener->addresses.count; i++) {
        struct portal *portal = listener->portals[i];
        if (!portal->watcher)
            portal->watcher = listener;
        if (portal->watcher == listener)
            loop_watch(listener->loop, portal->route.fd, POLLIN, portal_ready, portal);
    }
}

int portal_admit(struct link_listener *listener)
{
    drop_handshakes(listener, 0);
    return 0;
}

void portal_release(struct link_listener *listener)
{
    drop_handshakes(listener, 0);
    for (size_t i = 0; i < listener->addresses.count && listener->portals[i]; i++) {
        struct portal *portal = listener->portals[i];
        portal->watcher = NULL;
        if (--portal->users == 0) {
            close(portal->route.fd);
            free(portal);
        }
    }
}
