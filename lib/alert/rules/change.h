/* Which of an alert's running broadcasts an info of its Update continues. */
#ifndef ALERT_RULES_CHANGE_H
#define ALERT_RULES_CHANGE_H

#include "alert/rules/broadcast.h"

/* Whether a phone would show and sound the same. The geo-fence is not compared. */
bool content_same(const struct content *a, const struct content *b);

/* One info of an Update. */
struct successor {
    const struct content *content;
    uint64_t area_digest;
    struct broadcast *old; /* the result: the broadcast that it continues or replaces, or NULL */
};

/* Pairs infos with broadcasts, the most alike first. A paired one becomes NULL in `running`. */
void change_pair(struct successor *successors, size_t count, struct broadcast **running,
                 size_t running_count);

#endif
