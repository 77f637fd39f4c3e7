/* Which of an alert's running broadcasts an info of its Update continues. */
#ifndef ALERT_RULES_CHANGE_H
#define ALERT_RULES_CHANGE_H

#include "alert/rules/broadcast.h"

/* Whether a phone would show and sound the same. The fence is judged apart. */
bool content_same(const struct content *a, const struct content *b);

/* One info of an Update. */
struct successor {
    const struct content *content;
    uint64_t area_digest;
    struct broadcast *old; /* the result; NULL: it is new */
};

/* Pairs the closest matches first, and sets each broadcast that it takes to NULL in `running`. */
void change_pair(struct successor *successors, size_t count, struct broadcast **running,
                 size_t running_count);

#endif
