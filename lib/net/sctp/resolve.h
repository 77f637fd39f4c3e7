/* Resolves host names without blocking the poll loop. */
#ifndef NET_SCTP_RESOLVE_H
#define NET_SCTP_RESOLVE_H

#include "net/sctp/link.h"

/* The addresses have no ports, and none appears twice. */
struct link_addresses {
    struct address items[LINK_MAX_ADDRESSES];
    size_t count;
};

struct name_lookup {
    struct link_addresses found;
    struct error error; /* the first name that failed */
    size_t waiting;     /* names that have not been answered */
    int fd;             /* readable when a name has been answered */
    int64_t started;
};

/* Literal addresses are found at once. */
void lookup_start(struct name_lookup *lookup, const struct strings *names);
void lookup_read(struct name_lookup *lookup);

/* Returns how much longer to wait for answers: 0 for not at all, or -1 for no limit. */
int64_t lookup_time_left_ms(const struct name_lookup *lookup);

/* Discards the answers that are still to come. */
void lookup_stop(struct name_lookup *lookup);

/* Blocks until every name is resolved. Fails if any name cannot be. */
bool resolve_all(const struct strings *names, struct link_addresses *found, struct error *error);

#endif
