/* Names to addresses, without holding up the loop. */
#ifndef NET_SCTP_RESOLVE_H
#define NET_SCTP_RESOLVE_H

#include "net/sctp/link.h"

/* Without ports, and without repeats. */
struct addresses {
    struct address items[LINK_MAX_ADDRESSES];
    size_t count;
};

struct lookup {
    struct addresses found;
    struct error error; /* the first name that failed */
    size_t waiting;     /* names that have not been answered */
    int fd;             /* while any is waiting: readable when an answer is there */
    int64_t started;
};

/* Literal addresses are found at once. */
void lookup_start(struct lookup *lookup, const struct strings *names);
void lookup_read(struct lookup *lookup);

/* How much longer to wait: 0 where it is over, -1 for no limit. */
int64_t lookup_patience_ms(const struct lookup *lookup);

/* Drops the answers that are still to come. */
void lookup_stop(struct lookup *lookup);

/* Waits for every name, and fails if one does. */
bool resolve_all(const struct strings *names, struct addresses *found, struct error *error);

#endif
