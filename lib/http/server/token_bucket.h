/* Limits a rate: `burst` tokens may be taken at once, and `per_minute` come back each minute. */
#ifndef HTTP_SERVER_TOKEN_BUCKET_H
#define HTTP_SERVER_TOKEN_BUCKET_H

#include <stdint.h>

/* Starts out as {0}, which is full. */
struct token_bucket {
    double used;
    int64_t at_ms;
};

/* Takes a token and returns 0. If none is left, returns the seconds until there is one. */
unsigned token_bucket_take(struct token_bucket *bucket, unsigned burst, unsigned per_minute);

#endif
