/* The encoder's output. Room is reserved beforehand, so writing bits needs no bounds check. */
#ifndef CODEC_PER_WRITER_H
#define CODEC_PER_WRITER_H

#include <endian.h>
#include <string.h>

#include "codec/per/per.h"

/* Small enough to live in registers while a loop works on a copy. */
struct per_cursor {
    uint8_t *next;    /* the octet that is not yet full */
    uint64_t pending; /* the lowest `used` bits are those of that octet */
    unsigned used;
};

struct per_writer {
    struct per_cursor cursor;
    uint8_t *limit;
    struct buffer *out;
};

/* Up to 56 bits. Needs room for eight octets. */
static inline void cursor_bits(struct per_cursor *cursor, unsigned width, uint64_t bits)
{
    unsigned used = cursor->used + width;
    cursor->pending = cursor->pending << width | bits;
    uint64_t word = htobe64(cursor->pending << (-used & 63));
    memcpy(cursor->next, &word, sizeof word);
    cursor->next += used / 8;
    cursor->used = used % 8;
}

/* The padding is already there: cursor_bits() leaves zeros after what it writes. */
static inline void cursor_align(struct per_cursor *cursor)
{
    cursor->next += cursor->used > 0;
    cursor->used = 0;
}

/* False, with nothing written, where the number is outside the field's range. */
static inline bool cursor_field(struct per_cursor *cursor, const struct per_field *field,
                                uint64_t number)
{
    uint64_t bits = number - field->base;
    if (bits > field->span)
        return false;
    if (field->aligned)
        cursor_align(cursor);
    cursor_bits(cursor, field->width, bits);
    return true;
}

/* Writes after what `out` holds; the caller sets its length in the end. */
void writer_start(struct per_writer *writer, struct buffer *out);

/* The slow path of writer_room(); not for other callers. */
void writer_extend(struct per_writer *writer, size_t size);

static inline void writer_room(struct per_writer *writer, size_t size)
{
    if (size > (size_t)(writer->limit - writer->cursor.next))
        writer_extend(writer, size);
}

/* Aligns, and returns the place in `out`. */
size_t writer_align(struct per_writer *writer);

void writer_bits(struct per_writer *writer, unsigned width, uint64_t bits);
void writer_octets(struct per_writer *writer, const uint8_t *data, size_t size);

/*
 * Writes an unconstrained length (11.9.3.6). Returns how many items it stands for, which is less
 * than `length` if they need more than one fragment.
 */
size_t writer_length(struct per_writer *writer, size_t length);

/* Makes an open type of all that was written from `start` on, by putting in its lengths. */
void writer_wrap(struct per_writer *writer, size_t start);

#endif
