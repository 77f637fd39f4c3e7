/* A start or stop as an MME reads it: which warning, in which of its cells. */
#ifndef LAB_SIM_REQUEST_H
#define LAB_SIM_REQUEST_H

#include <jansson.h>

#include "lab/sim/air.h"
#include "lab/sim/network.h"

/* Who reads the request. */
struct recipient {
    const struct network *network;
    size_t pool;
    enum peer_kind kind;
    const json_t *forgotten_tais; /* a list of TAIs that it is to take as unknown, or NULL */
};

struct request {
    bool stop;
    bool stop_all;
    bool indication;
    struct warning warning;
    json_t *unknown_tais;   /* a list */
    struct roster areas;    /* the tracking areas to whose nodes it is forwarded */
    struct cell_range node; /* the only cells that it can reach */
    struct roster cells;    /* those that it is meant for */
};

/* `ies` are the decoder's. The caller releases the request. */
void request_read(struct request *request, const struct recipient *recipient, bool stop,
                  const json_t *ies);
void request_release(struct request *request);

/* The name of the cause with which an MME answers it. */
const char *request_cause(const struct request *request);

/* Adds every cell of the nodes that get the request, whether or not it is meant for them. */
void request_reach(const struct request *request, const struct network *network,
                   struct roster *cells);

#endif
