/* SCTP over UDP (RFC 6951): tunnel.c has the links, portal.c the listeners. */
#ifndef NET_SCTP_UDP_LINK_H
#define NET_SCTP_UDP_LINK_H

#include "net/sctp/datagram.h"
#include "net/sctp/usrsctp.h"

struct udp_path {
    struct udp_flow flow;
    int refusal; /* an errno value, until the peer is heard there again */
};

/* Joins a slot of the stack to its peer. */
struct udp_link {
    struct usrsctp_slot slot;
    struct link *link; /* for an incoming one, NULL during the handshake */

    /* Outgoing: a connected socket for each of the peer's addresses. */
    struct udp_path *paths;
    size_t path_count;
    struct udp_path *current; /* NULL: none has answered yet */
    int64_t unanswered_since;

    /* Incoming */
    LIST_ENTRY(udp_link) entry;
    struct link_listener *listener;
    struct udp_flow flow;
    uint32_t tag; /* that the peer's packets carry */
    int64_t opened_at;
};

/* The link is up over this route. */
void udp_link_establish(struct udp_link *udp_link, const struct udp_flow *flow);

void udp_link_free(struct udp_link *udp_link, bool abort);

/* The listener's part of udp_transport. */
bool udp_listener_open(struct link_listener *listener, struct error *error);
void udp_listener_watch(struct link_listener *listener);
int udp_listener_set_accepting(struct link_listener *listener);
void udp_listener_release(struct link_listener *listener);

#endif
