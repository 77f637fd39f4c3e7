#include "lab/sim/roster.h"

#include <stdlib.h>

#include "util/base/memory.h"

void roster_release(struct roster *set)
{
    free(set->items);
    *set = (struct roster){0};
}

void roster_add(struct roster *set, uint32_t cell)
{
    set->items = memory_grow(set->items, set->count, sizeof *set->items);
    set->items[set->count++] = cell;
}

static int compare(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void roster_sort(struct roster *set)
{
    size_t kept = 1;
    while (kept < set->count && set->items[kept - 1] < set->items[kept])
        kept++;
    if (kept >= set->count)
        return;

    qsort(set->items, set->count, sizeof *set->items, compare);
    kept = 1;
    for (size_t i = 1; i < set->count; i++)
        if (set->items[i] != set->items[kept - 1])
            set->items[kept++] = set->items[i];
    set->count = kept;
}

size_t roster_find(const struct roster *set, uint32_t cell)
{
    const uint32_t *found =
        set->count ? bsearch(&cell, set->items, set->count, sizeof cell, compare) : NULL;
    return found ? (size_t)(found - set->items) : set->count;
}

bool roster_has(const struct roster *set, uint32_t cell)
{
    return roster_find(set, cell) < set->count;
}
