#include "lab/sim/world.h"

#include <string.h>

#include "util/base/clock.h"

enum {
    DEFAULT_SPLIT = 1000
};

void world_init(struct world *world, const struct config *config, struct network network)
{
    *world = (struct world){.config = config, .network = network};
    world_reset(world);
}

void world_release(struct world *world)
{
    air_release(&world->air);
    script_release(&world->script);
    network_release(&world->network);
}

void world_reset(struct world *world)
{
    air_release(&world->air);
    script_release(&world->script);
    memset(world->network.failed, 0, world->network.cell_count * sizeof *world->network.failed);
    *world = (struct world){
        .config = world->config, .network = world->network, .reporting.split = DEFAULT_SPLIT};
}

int64_t world_now(const struct world *world)
{
    return (world->clock_set ? 0 : clock_now()) + world->clock_shift;
}

void world_outage(struct world *world, const struct roster *cells, bool failed)
{
    air_stop(&world->air, NULL, cells, world_now(world), NULL);
    for (size_t i = 0; i < cells->count; i++)
        world->network.failed[cells->items[i]] = failed;
}
