/* All that lies behind the simulated MMEs. */
#ifndef LAB_SIM_WORLD_H
#define LAB_SIM_WORLD_H

#include "lab/sim/indication.h"
#include "lab/sim/script.h"

struct world {
    const struct config *config;
    struct network network;
    struct air air;
    struct script script;
    struct reporting reporting;
    /* A clock that has been set stands still. */
    bool clock_set;
    int64_t clock_shift;
};

/* Takes over the network. */
void world_init(struct world *world, const struct config *config, struct network network);
void world_release(struct world *world);

/* As after world_init(). */
void world_reset(struct world *world);

int64_t world_now(const struct world *world);

/* The cells lose all that they broadcast, and stay failed or not. */
void world_outage(struct world *world, const struct roster *cells, bool failed);

#endif
