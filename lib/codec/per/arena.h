/* Memory for one message, allocated piece by piece and freed all at once. */
#ifndef CODEC_PER_ARENA_H
#define CODEC_PER_ARENA_H

#include <stddef.h>
#include <stdint.h>

/* Starts out as {0}. */
struct arena {
    uint8_t *next;
    size_t room;
    struct arena_block *blocks;
};

void arena_release(struct arena *arena);

/* Frees all allocations, but keeps one block for the next message. */
void arena_reset(struct arena *arena);

/* The slow path of arena_take(); not for other callers. */
void arena_extend(struct arena *arena, size_t size);

/* The memory is not zeroed. */
static inline void *arena_take(struct arena *arena, size_t size)
{
    size = (size + 7) & ~(size_t)7;
    if (size >= arena->room)
        arena_extend(arena, size);
    arena->room -= size;
    arena->next += size;
    return arena->next - size;
}

void *arena_zeroed(struct arena *arena, size_t size);
void *arena_copy(struct arena *arena, const void *data, size_t size);

#endif
