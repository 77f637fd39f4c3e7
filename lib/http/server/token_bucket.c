#include "http/server/token_bucket.h"

#include "util/base/clock.h"

unsigned token_bucket_take(struct token_bucket *bucket, unsigned burst, unsigned per_minute)
{
    int64_t now = clock_steady_ms();
    double regained = (double)(now - bucket->at_ms) * per_minute / 60000;
    bucket->used = bucket->used > regained ? bucket->used - regained : 0;
    bucket->at_ms = now;
    double lacking = bucket->used + 1 - burst;
    if (lacking > 0)
        return 1 + (unsigned)(lacking * 60 / per_minute);
    bucket->used++;
    return 0;
}
