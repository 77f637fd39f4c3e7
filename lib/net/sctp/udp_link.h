/* SCTP over UDP (RFC 6951): tunnel.c has the links, portal.c the listeners. */
#ifndef NET_SCTP_TUNNEL_H
#define NET_SCTP_TUNNEL_H

#include "net/sctp/datagram.h"
#include "net/sctp/stack.h"

struct path {
    struct route route;
    int refusal; /* an errno value, until the peer is heard there again */
};

/* Joins a slot of the stack to its peer. */
struct tunnel {
    struct slot slot;
    struct link *link; /* for an incoming one, NULL during the handshake */

    /* Outgoing: a connected socket for each of the peer's addresses. */
    struct path *paths;
    size_t path_count;
    struct path *current; /* NULL: none has answered yet */
    int64_t unanswered_since;

    /* Incoming */
    LIST_ENTRY(tunnel) entry;
    struct link_listener *listener;
    struct route route;
    uint32_t tag; /* that the peer's packets carry */
    int64_t opened_at;
};

/* The link is up over this route. */
void tunnel_establish(struct tunnel *tunnel, const struct route *route);

void tunnel_free(struct tunnel *tunnel, bool abort);

/* The listener's part of udp_transport. */
bool portal_listen(struct link_listener *listener, struct error *error);
void portal_watch(struct link_listener *listener);
int portal_admit(struct link_listener *listener);
void portal_release(struct link_listener *listener);

#endif
