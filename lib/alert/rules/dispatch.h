/* Turns the cells that need a request into requests. */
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
    uint32_t id; /* a later request has a higher number */
    enum request_kind kind;
    uint16_t route;
    cell_id *cells; /* in order of id; none: network-wide */
    size_t cell_count;
    /* It waits for `after_count` requests, numbered from `after`. One of them must be accepted. */
    uint32_t after;
    uint32_t after_count;
};

struct dispatch {
    int64_t now;
    uint32_t next_id;          /* the number of the next request */
    const unsigned *max_cells; /* in one request, for each route */
    unsigned gnb_id_bits;
    bool complete_table; /* the cell table has every cell, so a list can stand for "everywhere" */
    const cell_id *only; /* if set, only these cells are started, and nothing else is sent */
    size_t only_count;

    struct request *requests; /* the result */
    size_t count;
};

/* Adds the requests in the order in which to send them, and marks their cells as in flight. */
void broadcast_dispatch(struct broadcast *broadcast, struct dispatch *dispatch);

/* Releases the requests. */
void dispatch_release(struct dispatch *dispatch);

/* Lets a Stop-All to this route's peer take the place of the stops that its pool needs. */
void broadcast_stop_with_all(struct broadcast *broadcast, uint16_t route, uint32_t request);

#endif
