/* Names to addresses, without holding up the loop. */
#ifndef NET_SCTP_RESOLVE_H
#define NET_SCTP_RESOLVE_H

#include "net/sctp/link.h"

/* Without ports, and without repeats. */
struct link_addresses {
    struct address items[LINK_MAX_ADDRESSES];
    size_t count;
};

struct name_lookup {
    struct link_addresses found;
    struct error error; /* the first name that failed */
    size_t waiting;     /* names that have not been answered */
    int fd;             /* while any is waiting: readable when an answer is there */
    int64_t started;
};

/* Literal addresses are found at once. */
void lookup_start(struct name_lookup *lookup, const struct strings *names);
void lookup_read(struct name_lookup *lookup);

/* How much longer to wait: 0 where it is over, -1 for no limit. */
int64_t lookup_time_left_ms(const struct name_lookup *lookup);

/* Drops the answers that are still to come. */
void lookup_stop(struct name_lookup *lookup);

/* Waits for every name, and fails if one does. */
bool resolve_all(const struct strings *names, struct link_addresses *found, struct error *error);

#endif
