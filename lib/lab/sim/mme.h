/* What the MMEs do with a message. Nothing here knows of sockets. */
#ifndef LAB_SIM_MME_H
#define LAB_SIM_MME_H

#include "lab/sim/world.h"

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
