#include "util/base/ids.h"

#include "util/base/memory.h"

bool ids_contain(const struct ids *ids, int64_t id)
{
    for (size_t i = 0; i < ids->count; i++)
        if (ids->items[i] == id)
            return true;
    return false;
}

void ids_add(struct ids *ids, int64_t id)
{
    if (ids_contain(ids, id))
        return;
    ids->items = memory_grow(ids->items, ids->count, sizeof *ids->items);
    ids->items[ids->count++] = id;
}
