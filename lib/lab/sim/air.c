#include "lab/sim/air.h"

#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"

void warning_release(struct warning *warning)
{
    buffer_release(&warning->content);
    buffer_release(&warning->coordinates);
}

static bool same_octets(const struct buffer *a, const struct buffer *b)
{
    return a->length == b->length && (a->length == 0 || memcmp(a->data, b->data, a->length) == 0);
}

static bool same_name(const struct warning *a, const struct warning *b)
{
    return a->identifier == b->identifier && a->serial == b->serial;
}

bool warning_equal(const struct warning *a, const struct warning *b)
{
    return same_name(a, b) && a->period == b->period && a->count == b->count &&
           a->warning_type == b->warning_type && a->coding_scheme == b->coding_scheme &&
           same_octets(&a->content, &b->content) && same_octets(&a->coordinates, &b->coordinates);
}

static struct buffer copy_octets(const struct buffer *octets)
{
    struct buffer copy = {0};
    if (octets->length > 0)
        buffer_add(&copy, octets->data, octets->length);
    return copy;
}

static void run_release(struct run *run)
{
    warning_release(&run->warning);
    roster_release(&run->cells);
    free(run->stopped);
}

void air_release(struct air *air)
{
    for (size_t i = 0; i < air->count; i++)
        run_release(&air->runs[i]);
    free(air->runs);
    *air = (struct air){0};
}

static bool has_ended(const struct run *run, int64_t now)
{
    const struct warning *warning = &run->warning;
    if (run->running == 0)
        return true;
    /* The request does not say how long an ETWS primary notification lasts. */
    if (warning->period == 0)
        return warning->warning_type == NOT_GIVEN;
    return warning->count > 0 && now >= run->started + (int64_t)warning->period * warning->count;
}

void air_expire(struct air *air, int64_t now)
{
    size_t kept = 0;
    for (size_t i = 0; i < air->count; i++) {
        if (has_ended(&air->runs[i], now))
            run_release(&air->runs[i]);
        else if (kept++ != i)
            air->runs[kept - 1] = air->runs[i];
    }
    air->count = kept;
}

/* A cell that is both in a run and in another set, by its place in each. */
struct meeting {
    size_t next;
    size_t in_run;
    size_t in_set;
};

/* Walks the smaller of the two, so that neither a large run nor a large request slows the other. */
static bool meet(const struct run *run, const struct roster *set, struct meeting *at)
{
    bool walk_run = run->cells.count < set->count;
    while (at->next < (walk_run ? run->cells.count : set->count)) {
        size_t i = at->next++;
        at->in_run = walk_run ? i : roster_find(&run->cells, set->items[i]);
        at->in_set = walk_run ? roster_find(set, run->cells.items[i]) : i;
        if (at->in_run < run->cells.count && at->in_set < set->count && !run->stopped[at->in_run])
            return true;
    }
    return false;
}

static bool may_meet(const struct run *run, const struct roster *set)
{
    return set->count > 0 && set->items[0] <= run->cells.items[run->cells.count - 1] &&
           run->cells.items[0] <= set->items[set->count - 1];
}

void air_find(const struct air *air, const struct warning *warning, const struct roster *cells,
              struct roster *found)
{
    for (size_t i = 0; i < air->count; i++) {
        const struct run *run = &air->runs[i];
        if (same_name(&run->warning, warning) && may_meet(run, cells))
            for (struct meeting at = {0}; meet(run, cells, &at);)
                roster_add(found, cells->items[at.in_set]);
    }
    roster_sort(found);
}

static uint16_t broadcasts_made(const struct run *run, int64_t now)
{
    int64_t age = now > run->started ? now - run->started : 0;
    int64_t made = run->warning.period ? age / run->warning.period + 1 : 1;
    return made < UINT16_MAX ? (uint16_t)made : UINT16_MAX;
}

void air_stop(struct air *air, const struct warning *warning, const struct roster *cells,
              int64_t now, uint16_t *made)
{
    for (size_t i = 0; i < air->count; i++) {
        struct run *run = &air->runs[i];
        if ((warning && !same_name(&run->warning, warning)) || !may_meet(run, cells))
            continue;
        for (struct meeting at = {0}; meet(run, cells, &at);) {
            run->stopped[at.in_run] = true;
            run->running--;
            if (made)
                made[at.in_set] = broadcasts_made(run, now);
        }
    }
    air_expire(air, now);
}

/* Takes over `cells`. */
static void add_run(struct air *air, const struct warning *warning, struct roster cells,
                    int64_t now)
{
    air->runs = memory_grow(air->runs, air->count, sizeof *air->runs);
    struct run *run = &air->runs[air->count++];
    *run = (struct run){.warning = *warning,
                        .started = now,
                        .cells = cells,
                        .stopped = memory_zeroed(cells.count, sizeof *run->stopped),
                        .running = cells.count};
    run->warning.coordinates = copy_octets(&warning->coordinates);
    /* Only a concurrent warning takes a count of 0 as "until stopped"; ETWS sends no text. */
    bool has_text = warning->count > 0 || (warning->concurrent && warning->period > 0);
    run->warning.content = has_text ? copy_octets(&warning->content) : (struct buffer){0};
    if (!has_text && warning->warning_type == NOT_GIVEN)
        run->running = 0;
}

void air_start(struct air *air, const struct warning *warning, const struct roster *cells,
               int64_t now)
{
    struct roster known = {0}, fresh = {0};
    air_find(air, warning, cells, &known);
    for (size_t i = 0; i < cells->count; i++)
        if (!roster_has(&known, cells->items[i]))
            roster_add(&fresh, cells->items[i]);
    roster_release(&known);
    if (fresh.count == 0)
        return;

    if (!warning->concurrent)
        air_stop(air, NULL, &fresh, now, NULL);
    add_run(air, warning, fresh, now);
    air_expire(air, now);
}
