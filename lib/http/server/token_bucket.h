/* A token bucket: so many at once, and so many more a minute. */
#ifndef HTTP_SERVER_TOKEN_BUCKET_H
#define HTTP_SERVER_TOKEN_BUCKET_H

#include <stdint.h>

/* Starts out as {0}, which is full. */
struct token_bucket {
    double used;
    int64_t at_ms;
};

/* Takes one and returns 0, or else returns the seconds until there is one. */
unsigned token_bucket_take(struct token_bucket *bucket, unsigned burst, unsigned per_minute);

#endif
