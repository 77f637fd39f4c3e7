/* From the cells that are due to the requests that settle them. */
#ifndef ALERT_RULES_DISPATCH_H
#define ALERT_RULES_DISPATCH_H

#include "alert/rules/broadcast.h"

/* The ledger stores these numbers. */
enum request_kind {
    REQUEST_START = 0,
    REQUEST_STOP = 1,
    REQUEST_STOP_ALL = 2,
};

struct request {
    uint32_t id;
    enum request_kind kind;
    uint16_t route;
    cell_id *cells; /* in order; none: network-wide */
    size_t cell_count;
    uint32_t after; /* the first of the requests of which one must be accepted before it */
    uint32_t after_count;
};

struct dispatch {
    int64_t now;
    uint32_t next_id;
    const unsigned *max_cells; /* for each route */
    unsigned gnb_id_bits;
    bool complete_table; /* a network-wide broadcast knows all its cells */
    const cell_id *only; /* set: leave all other cells due */
    size_t only_count;

    struct request *requests; /* the result */
    size_t count;
};

/* Adds the requests, stops before starts, and marks their cells as busy. */
void broadcast_dispatch(struct broadcast *broadcast, struct dispatch *dispatch);

/* Releases the requests. */
void dispatch_release(struct dispatch *dispatch);

/* A Stop-All to this route's MME stands in for the stops that are due in its pool. */
void broadcast_stop_with_all(struct broadcast *broadcast, uint16_t route, uint32_t request);

#endif
