/* What an Alert, Update or Cancel wants of a broadcast, and which requests are to be repeated. */
#ifndef ALERT_RULES_WANT_H
#define ALERT_RULES_WANT_H

#include "alert/rules/broadcast.h"

/* Cells with their id, TAC and route. A network-wide area has the cells that the table knows. */
struct area {
    struct cell_status *cells;
    size_t count;
    bool network_wide;
};

/* The caller frees `cells`. */
void area_add(struct area *area, cell_id id, uint32_t tac, uint16_t route);

/* Wants the broadcast in the area and nowhere else. Network-wide means at each of its routes. */
void broadcast_want(struct broadcast *broadcast, struct area *area);

/* Gives each cell that has no route the one that it has in the area. */
void broadcast_adopt_routes(struct broadcast *broadcast, const struct area *area);

/* Ends the broadcast in the area. Returns how many of the area's cells it has, stopped or not. */
size_t broadcast_unwant(struct broadcast *broadcast, struct area *area);
void broadcast_unwant_all(struct broadcast *broadcast);
void cell_unwant(struct cell_status *cell);

/*
 * The period or count has changed. A cell ignores a start for a serial that it is broadcasting
 * (TS 36.413 clause 8.12.1.2), so each such cell gets a stop and then a start.
 */
void broadcast_retime(struct broadcast *broadcast);

/* A message has come again: every unsettled part needs a request, even if refused or in flight. */
void broadcast_finish(struct broadcast *broadcast);

/* The same for the parts that are not wanted. */
void broadcast_finish_stops(struct broadcast *broadcast);

/*
 * Repeats the requests that went unanswered or could not be sent. `route` is that of a peer whose
 * link has returned, and limits this to its pool. ROUTE_NONE is the periodic retry, for all peers.
 */
void broadcast_catch_up(struct broadcast *broadcast, uint16_t route);

/* Wants a network-wide broadcast also at a peer that was configured after its start. */
void broadcast_extend(struct broadcast *broadcast, uint16_t route);

/* The process that sent the requests in flight has ended, so their answers will never come. */
void broadcast_abandon_requests(struct broadcast *broadcast);

#endif
