/* A token bucket: so many at once, and so many more a minute. */
#ifndef HTTP_SERVER_ALLOWANCE_H
#define HTTP_SERVER_ALLOWANCE_H

#include <stdint.h>

/* Starts out as {0}, which is full. */
struct allowance {
    double used;
    int64_t at_ms;
};

/* Takes one and returns 0, or else returns the seconds until there is one. */
unsigned allowance_take(struct allowance *allowance, unsigned burst, unsigned per_minute);

#endif
