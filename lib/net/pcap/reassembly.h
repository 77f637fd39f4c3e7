/* Joins fragments that come in any order: of IP datagrams, and of SCTP messages. */
#ifndef NET_PCAP_REASSEMBLY_H
#define NET_PCAP_REASSEMBLY_H

#include "net/pcap/packet.h"
#include "util/base/buffer.h"

enum {
    REASSEMBLY_MAX_RUNS = 1024,
    REASSEMBLY_MAX_BYTES = 32 << 20,
};

/* Where a fragment, or a run of adjacent ones, belongs. Positions wrap round. */
struct fragment_span {
    uint64_t key; /* equal for all that may be joined */
    uint32_t start;
    uint32_t end; /* the start of the next */
    bool first;
    bool last;
};

struct fragment_run {
    struct fragment_span span;
    struct capture_packet packet; /* of its first fragment, without the data */
    struct fragment_data *head;
    struct fragment_data *tail;
};

/* Starts out as {0}. */
struct reassembly {
    struct fragment_run runs[REASSEMBLY_MAX_RUNS + 1]; /* oldest first */
    size_t count;
    size_t bytes;
    struct buffer joined;
};

void reassembly_release(struct reassembly *reassembly);

/*
 * Copies a fragment in; the jigsaw must not be full. Where that completes a whole, `packet` becomes
 * that whole, with data that is valid until the next call.
 */
bool reassembly_add(struct reassembly *reassembly, struct fragment_span span,
                    struct capture_packet *packet);

bool reassembly_is_full(const struct reassembly *reassembly);

/* Gives up the oldest run, which becomes `packet`. Returns where it belonged. */
struct fragment_span reassembly_drop_oldest(struct reassembly *reassembly,
                                            struct capture_packet *packet);

#endif
