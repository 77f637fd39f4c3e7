/* Joins fragments that come in any order: of IP datagrams, and of SCTP messages. */
#ifndef NET_PCAP_JIGSAW_H
#define NET_PCAP_JIGSAW_H

#include "net/pcap/packet.h"
#include "util/base/buffer.h"

enum {
    JIGSAW_MAX_RUNS = 1024,
    JIGSAW_MAX_BYTES = 32 << 20,
};

/* Where a fragment, or a run of adjacent ones, belongs. Positions wrap round. */
struct span {
    uint64_t whole; /* equal for all that may be joined */
    uint32_t start;
    uint32_t end; /* the start of the next */
    bool first;
    bool last;
};

struct run {
    struct span span;
    struct packet packet; /* of its first fragment, without the data */
    struct piece *head;
    struct piece *tail;
};

/* Starts out as {0}. */
struct jigsaw {
    struct run runs[JIGSAW_MAX_RUNS + 1]; /* oldest first */
    size_t count;
    size_t bytes;
    struct buffer joined;
};

void jigsaw_release(struct jigsaw *jigsaw);

/*
 * Copies a fragment in; the jigsaw must not be full. Where that completes a whole, `packet` becomes
 * that whole, with data that is valid until the next call.
 */
bool jigsaw_add(struct jigsaw *jigsaw, struct span span, struct packet *packet);

bool jigsaw_is_full(const struct jigsaw *jigsaw);

/* Gives up the oldest run, which becomes `packet`. Returns where it belonged. */
struct span jigsaw_drop_oldest(struct jigsaw *jigsaw, struct packet *packet);

#endif
