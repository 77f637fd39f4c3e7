#include "alert/plan/routes.h"

#include <stdlib.h>
#include <string.h>

static char *endpoint_of(const struct mme_config *mme)
{
    struct buffer text = {0};
    buffer_format(&text, "%u %u", mme->port, mme->udp_port);
    for (size_t i = 0; i < mme->addresses.count; i++)
        buffer_format(&text, " %s", mme->addresses.items[i]);
    return buffer_string(&text);
}

static void add_route(struct broadcast *broadcast, const struct mme_config *mme)
{
    if (broadcast_route(broadcast, mme->name) != ROUTE_NONE)
        return;
    struct route route = {
        .peer = mme->name, .pool_name = mme->pool, .endpoint = endpoint_of(mme), .kind = mme->kind};
    broadcast_add_route(broadcast, &route);
    free(route.endpoint);
}

uint16_t route_to_peer(struct broadcast *broadcast, const struct config *config, const char *mme)
{
    const struct mme_config *wanted =
        broadcast_route(broadcast, mme) == ROUTE_NONE ? config_mme(config, mme) : NULL;
    for (size_t i = 0; wanted && i < config->mme_count; i++)
        if (config_same_pool(&config->mmes[i], wanted))
            add_route(broadcast, &config->mmes[i]);
    return broadcast_route(broadcast, mme);
}

void routes_refresh(struct broadcast *broadcast, const struct config *config)
{
    for (size_t m = 0; m < config->mme_count; m++) {
        const struct mme_config *mme = &config->mmes[m];
        for (size_t i = 0; i < broadcast->route_count; i++) {
            struct route *route = &broadcast->routes[i];
            if (strcmp(route->peer, mme->name) == 0) {
                free(route->endpoint);
                route->endpoint = endpoint_of(mme);
            } else if (mme->pool && route->pool_name && route->kind == mme->kind &&
                       strcmp(mme->pool, route->pool_name) == 0) {
                add_route(broadcast, mme);
            }
        }
    }
}
