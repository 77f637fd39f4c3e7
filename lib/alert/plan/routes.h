/* The routes of a broadcast follow the configuration, and outlast it. */
#ifndef ALERT_PLAN_ROUTES_H
#define ALERT_PLAN_ROUTES_H

#include "alert/rules/broadcast.h"
#include "util/config/config.h"

/* The route to an MME, added with the rest of its pool where it is new. Or else ROUTE_NONE. */
uint16_t route_to_peer(struct broadcast *broadcast, const struct config *config, const char *mme);

/* Notes today's addresses, and the MMEs that have joined its pools. */
void routes_refresh(struct broadcast *broadcast, const struct config *config);

#endif
