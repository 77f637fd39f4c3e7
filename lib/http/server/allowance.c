#include "http/server/allowance.h"

#include "util/base/clock.h"

unsigned allowance_take(struct allowance *allowance, unsigned burst, unsigned per_minute)
{
    int64_t now = clock_steady_ms();
    double regained = (double)(now - allowance->at_ms) * per_minute / 60000;
    allowance->used = allowance->used > regained ? allowance->used - regained : 0;
    allowance->at_ms = now;
    double lacking = allowance->used + 1 - burst;
    if (lacking > 0)
        return 1 + (unsigned)(lacking * 60 / per_minute);
    allowance->used++;
    return 0;
}
