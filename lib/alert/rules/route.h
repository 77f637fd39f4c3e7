/* The routes of a broadcast follow the configuration, and outlast it. */
#ifndef ALERT_RULES_ROUTE_H
#define ALERT_RULES_ROUTE_H

#include "alert/rules/broadcast.h"
#include "util/config/config.h"

/* The route to an MME, added with the rest of its pool where it is new. Or else ROUTE_NONE. */
uint16_t broadcast_reach(struct broadcast *broadcast, const struct config *config, const char *mme);

/* Notes today's addresses, and the MMEs that have joined its pools. */
void broadcast_refresh_routes(struct broadcast *broadcast, const struct config *config);

#endif
