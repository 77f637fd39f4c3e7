/* The decoder's view of its input: bounds-checked bits, with the place of the first fault. */
#ifndef CODEC_PER_READER_H
#define CODEC_PER_READER_H

#include <endian.h>
#include <string.h>

#include "codec/per/per.h"

struct per_reader {
    const uint8_t *data;
    size_t size;
    size_t at, end; /* in bits; `end` is on an octet boundary */
    bool observed;
    struct arena *arena;
    struct per_decoding *decoding;
    struct per_path path;
};

/* Notes a fault at bit `bit`, and returns false. */
bool reader_fail(struct per_reader *reader, size_t bit, const char *format, ...) PRINTF_LIKE(3, 4);
bool reader_fail_short(struct per_reader *reader, size_t bits);

/* Reports the bits from `mark.start` to the current position to the observer. */
void reader_notify(struct per_reader *reader, struct per_mark mark);

static inline void reader_mark(struct per_reader *reader, enum per_role role, size_t start,
                               const struct per_type *type, uint64_t number)
{
    if (reader->observed)
        reader_notify(reader, (struct per_mark){
                                  .role = role, .start = start, .number = number, .type = type});
}

static inline void reader_align(struct per_reader *reader)
{
    size_t start = reader->at;
    reader->at = (start + 7) & ~(size_t)7;
    reader_mark(reader, PER_ROLE_PADDING, start, NULL, 0);
}

/* Up to 56 bits. */
static inline bool reader_bits(struct per_reader *reader, unsigned width, uint64_t *bits)
{
    size_t octet = reader->at / 8;
    uint64_t word = 0;
    if (width > reader->end - reader->at) {
        reader_fail_short(reader, width);
        return false;
    }
    if (reader->size - octet >= sizeof word)
        memcpy(&word, reader->data + octet, sizeof word);
    else if (width > 0)
        memcpy(&word, reader->data + octet, reader->size - octet);
    *bits = be64toh(word) << reader->at % 8 >> 1 >> (63 - width);
    reader->at += width;
    return true;
}

/*
 * Reads an unconstrained length (11.9.3.6). A length of PER_FRAGMENT or more counts one fragment,
 * and another length follows that fragment.
 */
bool reader_length(struct per_reader *reader, enum per_role role, const struct per_type *type,
                   size_t *length);

/* Reads an open type and joins its fragments. If it is truncated, `open` holds what there is. */
bool reader_open(struct per_reader *reader, struct per_open *open);

#endif
