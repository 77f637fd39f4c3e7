/* UDP sockets. */
#ifndef NET_SCTP_DATAGRAM_H
#define NET_SCTP_DATAGRAM_H

#include <stddef.h>

#include "util/base/address.h"

enum {
    DATAGRAM_MAX_SIZE = 65535,
    DATAGRAMS_PER_WAIT = 4096, /* a flood on one socket must not starve the others */
};

/* The way between two UDP ports. */
struct udp_flow {
    int fd;
    struct address local;
    struct address remote;
};

struct datagram {
    struct udp_flow flow;
    size_t size;
    uint8_t data[DATAGRAM_MAX_SIZE];
};

/* All of these return 0 or an errno value. The first two set `fd`, -1 on failure, and `local`. */
int datagram_connect(struct udp_flow *flow);
int datagram_bind(struct udp_flow *flow);

/* The local address is known only on a bound socket, and without its port. */
int datagram_receive(int fd, struct datagram *datagram);

/* On a connected socket. */
int datagram_send(const struct udp_flow *flow, const uint8_t *data, size_t size);

/* On a bound socket, from the address that the peer wrote to. What fails is lost. */
void datagram_reply(const struct udp_flow *flow, const uint8_t *data, size_t size);

/* Takes the next ICMP error of a bound socket: its errno value, and the peer that it is about. */
int datagram_take_error(int fd, int *code, struct address *remote);

#endif
