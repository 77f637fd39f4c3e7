/* The transport for SCTP over UDP (RFC 6951), shared by udp_link.c and udp_listener.c. */
#ifndef NET_SCTP_UDP_LINK_H
#define NET_SCTP_UDP_LINK_H

#include "net/sctp/datagram.h"
#include "net/sctp/usrsctp.h"

struct udp_path {
    struct udp_flow flow;
    int refusal; /* why it cannot be used, as an errno value; 0 once the peer answers */
};

/* Carries the packets of one usrsctp slot to and from its peer. */
struct udp_link {
    struct usrsctp_slot slot;
    struct link *link; /* for an incoming one, NULL during the handshake */

    /* An outgoing link has a connected socket for each of the peer's addresses. */
    struct udp_path *paths;
    size_t path_count;
    struct udp_path *current; /* NULL until one has answered */
    int64_t unanswered_since;

    /* An incoming link uses its listener's socket. */
    LIST_ENTRY(udp_link) entry;
    struct link_listener *listener;
    struct udp_flow flow;
    uint32_t tag; /* the verification tag in the peer's packets */
    int64_t opened_at;
};

/* Marks the link as up, with the addresses of `flow`. */
void udp_link_establish(struct udp_link *udp_link, const struct udp_flow *flow);

void udp_link_free(struct udp_link *udp_link, bool abort);

/* The listener's part of udp_transport. */
bool udp_listener_open(struct link_listener *listener, struct error *error);
void udp_listener_watch(struct link_listener *listener);
int udp_listener_set_accepting(struct link_listener *listener);
void udp_listener_release(struct link_listener *listener);

#endif
