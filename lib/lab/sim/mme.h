/* What the MMEs do with a message. Nothing here knows of sockets. */
#ifndef LAB_SIM_MME_H
#define LAB_SIM_MME_H

#include "lab/sim/simulation.h"

/* Starts out as {0}. */
struct sim_answers {
    struct sim_answer {
        struct buffer pdu;
        bool indication;
    } * items;
    size_t count;
    bool held;
    unsigned delay_ms;
    struct error error; /* set where one could not be encoded */
};

void sim_answers_release(struct sim_answers *answers);

/* Carries out a message that sbcap_decode() has put into `received`, and adds what goes back. */
void mme_receive(struct simulation *sim, const struct mme_config *mme, const json_t *received,
                 struct sim_answers *answers);

#endif
