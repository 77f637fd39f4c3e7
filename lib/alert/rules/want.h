/* What an Alert, Update or Cancel wants of a broadcast, and what is owed to the network. */
#ifndef ALERT_RULES_WANT_H
#define ALERT_RULES_WANT_H

#include "alert/rules/broadcast.h"

/* Cells with their id, TAC and route. Where it is network-wide, they are those that we know of. */
struct area {
    struct cell_status *cells;
    size_t count;
    bool network_wide;
};

/* The caller frees `cells`. */
void area_add(struct area *area, cell_id id, uint32_t tac, uint16_t route);

/* Wanted in the area and nowhere else; if network-wide, at every MME that it has a route to. */
void broadcast_want(struct broadcast *broadcast, struct area *area);

/* Its cells that had no MME take the one that they have in the area. */
void broadcast_adopt_routes(struct broadcast *broadcast, const struct area *area);

/* No longer wanted in the area. Returns how many of its cells the broadcast has ever had. */
size_t broadcast_unwant(struct broadcast *broadcast, struct area *area);
void broadcast_unwant_all(struct broadcast *broadcast);
void cell_unwant(struct cell_status *cell);

/* A cell ignores a serial that it runs, so a new timing needs a stop and then a start. */
void broadcast_retime(struct broadcast *broadcast);

/* Someone asks again: whatever is not settled is due, refused or still under way as it may be. */
void broadcast_finish(struct broadcast *broadcast);
void broadcast_finish_stops(struct broadcast *broadcast);

/* What silence or a dead link left undone is due: at one MME's pool, or for ROUTE_NONE at all. */
void broadcast_catch_up(struct broadcast *broadcast, uint16_t route);

/* A network-wide broadcast is also wanted at an MME that was configured after its start. */
void broadcast_extend(struct broadcast *broadcast, uint16_t route);

/* The process that sent its requests has gone, so none of them will end. */
void broadcast_abandon_requests(struct broadcast *broadcast);

#endif
