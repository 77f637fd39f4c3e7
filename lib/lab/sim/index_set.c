#include "lab/sim/index_set.h"

#include <stdlib.h>

#include "util/base/memory.h"

void index_set_release(struct index_set *set)
{
    free(set->items);
    *set = (struct index_set){0};
}

void index_set_add(struct index_set *set, uint32_t cell)
{
    set->items = memory_grow(set->items, set->count, sizeof *set->items);
    set->items[set->count++] = cell;
}

static int compare(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void index_set_sort(struct index_set *set)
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

size_t index_set_find(const struct index_set *set, uint32_t cell)
{
    const uint32_t *found =
        set->count ? bsearch(&cell, set->items, set->count, sizeof cell, compare) : NULL;
    return found ? (size_t)(found - set->items) : set->count;
}

bool index_set_has(const struct index_set *set, uint32_t cell)
{
    return index_set_find(set, cell) < set->count;
}
