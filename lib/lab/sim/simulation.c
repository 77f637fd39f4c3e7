#include "lab/sim/simulation.h"

#include <string.h>

#include "util/base/clock.h"

enum {
    DEFAULT_SPLIT = 1000
};

void simulation_init(struct simulation *sim, const struct config *config,
                     struct sim_network network)
{
    *sim = (struct simulation){.config = config, .network = network};
    simulation_reset(sim);
}

void simulation_release(struct simulation *sim)
{
    air_release(&sim->air);
    script_release(&sim->script);
    network_release(&sim->network);
}

void simulation_reset(struct simulation *sim)
{
    air_release(&sim->air);
    script_release(&sim->script);
    memset(sim->network.failed, 0, sim->network.cell_count * sizeof *sim->network.failed);
    *sim = (struct simulation){
        .config = sim->config, .network = sim->network, .reporting.split = DEFAULT_SPLIT};
}

int64_t simulation_now(const struct simulation *sim)
{
    return (sim->clock_set ? 0 : clock_now()) + sim->clock_shift;
}

void simulation_outage(struct simulation *sim, const struct index_set *cells, bool failed)
{
    air_stop(&sim->air, NULL, cells, simulation_now(sim), NULL);
    for (size_t i = 0; i < cells->count; i++)
        sim->network.failed[cells->items[i]] = failed;
}
