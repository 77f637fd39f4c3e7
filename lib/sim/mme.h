/* What the MMEs do with a message. Nothing here knows of sockets. */
#ifndef SIM_MME_H
#define SIM_MME_H

#include "sim/indication.h"
#include "sim/script.h"

/* All that lies behind the MMEs. */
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

/* Starts out as {0}. */
struct answers {
    struct answer {
        struct buffer pdu;
        bool indication;
    } * items;
    size_t count;
    bool held;
    unsigned delay_ms;
    struct error error; /* set where one could not be encoded */
};

void answers_release(struct answers *answers);

/* Carries out a message that sbcap_decode() has put into `received`, and adds what goes back. */
void mme_receive(struct world *world, const struct mme_config *mme, const json_t *received,
                 struct answers *answers);

#endif
