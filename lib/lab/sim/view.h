/* What is on the air, as JSON; mmesim(1) describes the members. */
#ifndef LAB_SIM_VIEW_H
#define LAB_SIM_VIEW_H

#include "lab/sim/simulation.h"

struct view_filter {
    const struct index_set *cells; /* NULL: the whole network */
    const struct point *phone;     /* NULL: do not say whether a phone shows it */
    bool summary;                  /* count the cells without naming them */
};

/* A list, in order of identifier and serial. The caller owns it. */
json_t *view_broadcasts(struct simulation *sim, const struct view_filter *filter);

#endif
