/* Makes a broadcast's routes from the configuration. A route stays when its peer leaves it. */
#ifndef ALERT_PLAN_ROUTES_H
#define ALERT_PLAN_ROUTES_H

#include "alert/rules/broadcast.h"
#include "util/config/config.h"

/* Finds the route to a peer, or adds it and its pool. ROUTE_NONE if the peer is unknown. */
uint16_t route_to_peer(struct broadcast *broadcast, const struct config *config, const char *mme);

/* Takes today's addresses, and adds the peers that have joined the broadcast's pools. */
void routes_refresh(struct broadcast *broadcast, const struct config *config);

#endif
