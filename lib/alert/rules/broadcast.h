/*
 * A broadcast is one text under one identifier and serial. For each of its cells it keeps what is
 * wanted there and what is known. The rules of this folder change the one or the other, and
 * broadcast_dispatch() turns the difference into requests. None of them knows SQL, JSON or sockets.
 */
#ifndef ALERT_RULES_BROADCAST_H
#define ALERT_RULES_BROADCAST_H

#include "util/base/ident.h"

/* The ledger stores the numbers of these three enums. */

enum cell_state {
    CELL_UNSENT = 0,
    CELL_UNCERTAIN = 1,
    CELL_ACTIVE = 2,    /* the MME accepted */
    CELL_CONFIRMED = 3, /* and an indication named it */
    CELL_FAILED = 4,
    CELL_STOPPED = 5,
};

/* Why the last request did not reach its goal. */
enum cell_failure {
    FAILURE_NONE = 0,
    FAILURE_NO_MME = 1,
    FAILURE_UNREACHABLE = 2,
    FAILURE_REFUSED = 3,
    FAILURE_UNKNOWN_TAI = 4,
    FAILURE_EMPTY_NODE = 5, /* from here on, the radio network said so */
    FAILURE_NOT_SCHEDULED = 6,
    FAILURE_PWS = 7,
    FAILURE_KINDS,
};

enum cell_flag {
    CELL_WANTED = 1 << 0,           /* it should be on the air */
    CELL_NEEDS_REQUEST = 1 << 1,    /* it needs a request now */
    CELL_IN_FLIGHT = 1 << 2,        /* its latest request has not ended */
    CELL_OLD_TIMING = 1 << 3,       /* it may run with an old timing: stop it before the start */
    CELL_RESEND_AFTER = 1 << 4,     /* something may have undone the request under way: repeat it */
    CELL_RESENT = 1 << 5,           /* an earlier request may have taken effect unseen */
    CELL_INDICATION_ASKED = 1 << 6, /* an indication was asked for, and none has named it */
    CELL_INDICATION_AWAITED = 1 << 7, /* and a command is waiting for that */
    CELL_SPLIT_REQUEST = 1 << 8, /* its request is one of several, which may share tracking areas */
    CELL_NODE_EMPTY = 1 << 9,    /* its node reported no cell, perhaps as a bystander of another */
    CELL_RECHECK = 1 << 10,      /* send the start once more with the next retry */
};

enum {
    ROUTE_NONE = UINT16_MAX,
    MAX_BROADCASTS = 65535, /* what Number of Broadcasts Requested can hold */
};

#define NEVER INT64_MAX

struct cell_status {
    cell_id id;
    uint32_t tac;
    uint32_t request; /* the latest that covers it */
    uint16_t route;   /* the MME to try first */
    uint16_t flags;
    uint8_t state;
    uint8_t failure;
    uint16_t unused; /* no padding, so that cells compare as memory */
};

/* An MME as it was configured when the broadcast first needed it. */
struct route {
    char *mme;
    char *pool_name; /* or NULL */
    char *endpoint;  /* "port udp_port address...", for when the configuration has lost it */
    uint16_t pool;   /* the first route of its pool */
    bool nr;
    struct cell_status network_wide; /* the network-wide request to this MME lives like a cell */
};

/* What the phones get. Octets are hex; what is absent is NULL. */
struct content {
    uint16_t identifier;
    char *language;
    char *text;
    uint8_t coding_scheme;
    char *pages;
    char *warning_type; /* only for ETWS */
    char *fence;
};

/* Times are NEVER where there is none. */
struct timing {
    uint32_t period;
    int32_t count; /* as the alert names it, or -1 */
    int64_t starts;
    int64_t expires;
};

struct broadcast {
    int64_t id;
    int64_t alert;
    uint16_t serial;
    struct content content;
    struct timing timing;
    uint64_t area_digest;

    bool scheduled; /* its start lies ahead */
    bool expired;   /* its time ended it, not a Cancel */
    bool retired;   /* an Update has replaced or dropped it */
    bool indication;
    bool stop_indication;
    bool own_indication; /* the alert chose against the configuration */
    int64_t replaced_at; /* when a scheduled Update takes over */
    int64_t renew_at;    /* when the largest count will have run out */
    int64_t retry_at;
    int64_t stopped_at;

    struct route *routes;
    uint16_t route_count;
    struct cell_status *cells; /* in order of id */
    size_t cell_count;
};

enum broadcast_state {
    BROADCAST_SCHEDULED,
    BROADCAST_ACTIVE,
    BROADCAST_UNCERTAIN,
    BROADCAST_STOPPED,
    BROADCAST_FAILED,
};

/* `active` includes `confirmed`. */
struct tally {
    size_t active, confirmed, failed, uncertain, stopped, scheduled;
};

/* Everything that one pass over the cells and routes tells. */
struct broadcast_summary {
    struct tally cells;
    enum broadcast_state state; /* time aside */
    bool network_wide;
    bool wanted;  /* anywhere */
    bool settled; /* everywhere, what is known is what is wanted */
    bool needs_request;
    bool old_timing;
    bool awaited;
};

void broadcast_init(struct broadcast *broadcast);
void broadcast_release(struct broadcast *broadcast);
void content_release(struct content *content);

/* For what holds alike for cells and network-wide requests: first the cells, then those. */
static inline size_t broadcast_parts(const struct broadcast *broadcast)
{
    return broadcast->cell_count + broadcast->route_count;
}

static inline struct cell_status *broadcast_part(const struct broadcast *broadcast, size_t i)
{
    return i < broadcast->cell_count ? &broadcast->cells[i]
                                     : &broadcast->routes[i - broadcast->cell_count].network_wide;
}

/* The index of the first cell from `id` on, and the cell with that id or NULL. */
size_t broadcast_seek(const struct broadcast *broadcast, cell_id id);
struct cell_status *broadcast_cell(const struct broadcast *broadcast, cell_id id);

/* Adds those of `cells` that it lacks, and reorders `cells`. Pointers to its cells go stale. */
void broadcast_add_cells(struct broadcast *broadcast, struct cell_status *cells, size_t count);
void sort_by_cell(struct cell_status *cells, size_t count);

/* ROUTE_NONE where it has no such MME. */
uint16_t broadcast_route(const struct broadcast *broadcast, const char *mme);

/* Copies the route's strings. */
uint16_t broadcast_add_route(struct broadcast *broadcast, const struct route *route);

static inline bool cell_has(const struct cell_status *cell, unsigned flags)
{
    return (cell->flags & flags) != 0;
}

static inline void cell_set(struct cell_status *cell, unsigned flags)
{
    cell->flags |= (uint16_t)flags;
}

static inline void cell_clear(struct cell_status *cell, unsigned flags)
{
    cell->flags &= (uint16_t)~flags;
}

static inline void cell_become(struct cell_status *cell, enum cell_state state,
                               enum cell_failure failure)
{
    cell->state = (uint8_t)state;
    cell->failure = (uint8_t)failure;
}

static inline bool cell_on_air(const struct cell_status *cell)
{
    return cell->state == CELL_ACTIVE || cell->state == CELL_CONFIRMED;
}

static inline bool cell_may_be_on_air(const struct cell_status *cell)
{
    return cell_on_air(cell) || cell->state == CELL_UNCERTAIN || cell_has(cell, CELL_IN_FLIGHT);
}

static inline bool cell_radio_failed(const struct cell_status *cell)
{
    return cell->state == CELL_FAILED && cell->failure >= FAILURE_EMPTY_NODE;
}

static inline bool cell_in_pool(const struct broadcast *broadcast, const struct cell_status *cell,
                                uint16_t route)
{
    return cell->route != ROUTE_NONE &&
           broadcast->routes[cell->route].pool == broadcast->routes[route].pool;
}

/* What is known is what is wanted, and no request is under way. */
bool cell_settled(const struct cell_status *cell);

/* The state to report: a cell whose request has not ended is uncertain. */
enum cell_state cell_shown(const struct cell_status *cell);

/* Whether it is wanted everywhere. */
bool broadcast_is_network_wide(const struct broadcast *broadcast);

struct broadcast_summary broadcast_summarize(const struct broadcast *broadcast);

#endif
