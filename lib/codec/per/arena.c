#include "codec/per/arena.h"

#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"

enum {
    FIRST_BLOCK_SIZE = 4096
};

struct arena_block {
    struct arena_block *older;
    size_t size;
    _Alignas(8) uint8_t data[];
};

static void free_blocks(struct arena_block *block)
{
    for (struct arena_block *older; block; block = older) {
        older = block->older;
        free(block);
    }
}

void arena_release(struct arena *arena)
{
    free_blocks(arena->blocks);
    *arena = (struct arena){0};
}

void arena_reset(struct arena *arena)
{
    struct arena_block *largest = arena->blocks;
    if (!largest)
        return;
    free_blocks(largest->older);
    largest->older = NULL;
    *arena = (struct arena){largest->data, largest->size, largest};
}

void arena_extend(struct arena *arena, size_t size)
{
    size += arena->blocks ? 2 * arena->blocks->size : FIRST_BLOCK_SIZE;
    struct arena_block *block = memory_resize(NULL, 1, sizeof *block + size);
    block->older = arena->blocks;
    block->size = size;
    *arena = (struct arena){block->data, size, block};
}

void *arena_zeroed(struct arena *arena, size_t size)
{
    return memset(arena_take(arena, size), 0, size);
}

void *arena_copy(struct arena *arena, const void *data, size_t size)
{
    void *copy = arena_take(arena, size);
    return size ? memcpy(copy, data, size) : copy;
}
