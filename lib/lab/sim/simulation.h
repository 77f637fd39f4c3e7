/* All that lies behind the simulated MMEs. */
#ifndef LAB_SIM_SIMULATION_H
#define LAB_SIM_SIMULATION_H

#include "lab/sim/indication.h"
#include "lab/sim/script.h"

struct simulation {
    const struct config *config;
    struct sim_network network;
    struct air air;
    struct fault_script script;
    struct indication_settings reporting;
    /* A clock that has been set stands still. */
    bool clock_set;
    int64_t clock_shift;
};

/* Takes over the network. */
void simulation_init(struct simulation *sim, const struct config *config,
                     struct sim_network network);
void simulation_release(struct simulation *sim);

/* As after simulation_init(). */
void simulation_reset(struct simulation *sim);

int64_t simulation_now(const struct simulation *sim);

/* The cells lose all that they broadcast, and stay failed or not. */
void simulation_outage(struct simulation *sim, const struct index_set *cells, bool failed);

#endif
