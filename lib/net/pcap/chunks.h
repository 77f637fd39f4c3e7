/* From SCTP packets to the SBc-AP messages in them. */
#ifndef NET_PCAP_CHUNKS_H
#define NET_PCAP_CHUNKS_H

#include "net/pcap/jigsaw.h"
#include "net/pcap/reader.h"

/* A retransmission is recognised among the last few ten thousand chunks. */
enum {
    HISTORY_ROWS = 1 << 13,
    HISTORY_WAYS = 8,
};

/* Starts out as {0}. */
struct chunks {
    struct packet packet; /* the chunks that are still to be read */
    bool headless;        /* its common header was cut */
    uint64_t flow;        /* one direction of one association */
    struct jigsaw fragments;
    uint64_t history[HISTORY_ROWS][HISTORY_WAYS];
};

void chunks_release(struct chunks *chunks);

/* The packet's data is borrowed until chunks_next() returns CAPTURE_END. */
void chunks_start(struct chunks *chunks, const struct packet *packet);
enum capture_result chunks_next(struct chunks *chunks, struct capture_message *message,
                                struct error *error);

/* Gives up the oldest message that lacks fragments: CAPTURE_FAULT, or CAPTURE_END for none. */
enum capture_result chunks_give_up(struct chunks *chunks, struct capture_message *message,
                                   struct error *error);

#endif
