/* From SCTP packets to the SBc-AP messages in them. */
#ifndef NET_PCAP_CHUNKS_H
#define NET_PCAP_CHUNKS_H

#include "net/pcap/reader.h"
#include "net/pcap/reassembly.h"

/* A retransmission is recognised among the last few ten thousand chunks. */
enum {
    CHUNK_HISTORY_ROWS = 1 << 13,
    CHUNK_HISTORY_WAYS = 8,
};

/* Starts out as {0}. */
struct chunk_reader {
    struct capture_packet packet; /* the chunks that are still to be read */
    bool header_cut;              /* its common header was cut */
    uint64_t flow;                /* one direction of one association */
    struct reassembly fragments;
    uint64_t history[CHUNK_HISTORY_ROWS][CHUNK_HISTORY_WAYS];
};

void chunks_release(struct chunk_reader *chunks);

/* The packet's data is borrowed until chunks_next() returns CAPTURE_END. */
void chunks_start(struct chunk_reader *chunks, const struct capture_packet *packet);
enum capture_result chunks_next(struct chunk_reader *chunks, struct capture_message *message,
                                struct error *error);

/* Gives up the oldest message that lacks fragments: CAPTURE_FAULT, or CAPTURE_END for none. */
enum capture_result chunks_give_up(struct chunk_reader *chunks, struct capture_message *message,
                                   struct error *error);

#endif
