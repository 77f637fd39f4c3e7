#include "codec/per/reader.h"

#include <stdarg.h>
#include <stdio.h>

bool reader_fail(struct per_reader *reader, size_t bit, const char *format, ...)
{
    struct per_fault *fault = &reader->decoding->fault;
    fault->path = reader->path;
    fault->bit = bit;
    fault->newer = false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->reason, sizeof fault->reason, format, arguments);
    va_end(arguments);
    return false;
}

bool reader_fail_short(struct per_reader *reader, size_t bits)
{
    size_t left = reader->end - reader->at;
    bool whole = bits % 8 == 0 && left % 8 == 0;
    size_t needed = whole ? bits / 8 : bits;
    return reader_fail(reader, reader->at, "cut short: needs %zu %s%s, has %zu", needed,
                       whole ? "octet" : "bit", needed == 1 ? "" : "s", whole ? left / 8 : left);
}

void reader_notify(struct per_reader *reader, struct per_mark mark)
{
    mark.end = reader->at;
    mark.path = &reader->path;
    if (mark.end > mark.start || mark.role == PER_ROLE_VALUE)
        reader->decoding->observe(reader->decoding->context, &mark);
}

bool reader_length(struct per_reader *reader, enum per_role role, const struct per_type *type,
                   size_t *length)
{
    reader_align(reader);
    size_t start = reader->at;
    uint64_t first, second;
    if (!reader_bits(reader, 8, &first))
        return false;
    if (first < 0x80) {
        *length = first;
    } else if (first < 0xc0) {
        if (!reader_bits(reader, 8, &second))
            return false;
        *length = (first & 0x3f) << 8 | second;
    } else if (first >= 0xc1 && first <= 0xc4) {
        *length = (first & 0x3f) * PER_FRAGMENT;
    } else {
        reader_fail(reader, start, "%02x is not a length", (unsigned)first);
        return false;
    }
    reader_mark(reader, role, start, type, *length);
    return true;
}

/* Walks the fragments of an open type, counts their octets, and copies them to any `joined`. */
static bool take_parts(struct per_reader *reader, struct per_open *open, uint8_t *joined)
{
    open->size = 0;
    for (size_t length = PER_FRAGMENT; length >= PER_FRAGMENT;) {
        if (!reader_length(reader, PER_ROLE_SIZE, NULL, &length))
            return false;
        size_t left = (reader->end - reader->at) / 8, taken = length < left ? length : left;
        if (open->size == 0)
            open->data = reader->data + reader->at / 8;
        if (joined)
            memcpy(joined + open->size, reader->data + reader->at / 8, taken);
        open->size += taken;
        if (taken < length)
            return reader_fail_short(reader, length * 8);
        reader->at += length * 8;
    }
    return true;
}

bool reader_open(struct per_reader *reader, struct per_open *open)
{
    reader_align(reader);
    *open = (struct per_open){.origin = reader->at / 8};
    bool whole = take_parts(reader, open, NULL), observed = reader->observed;
    if (open->size > PER_FRAGMENT) {
        uint8_t *joined = arena_take(reader->arena, open->size);
        reader->at = open->origin * 8;
        reader->observed = false;
        take_parts(reader, open, joined);
        reader->observed = observed;
        open->data = joined;
    }
    if (!whole)
        reader->at = reader->end;
    return whole;
}
