#include "codec/per/writer.h"

enum {
    LARGEST_PART = 4 * PER_FRAGMENT,
    SLACK = 16, /* for a length, and the word that cursor_bits() stores */
};

void writer_start(struct per_writer *writer, struct buffer *out)
{
    *writer = (struct per_writer){.cursor.next = buffer_room(out, SLACK), .out = out};
    writer->limit = out->data + out->capacity;
}

void writer_extend(struct per_writer *writer, size_t size)
{
    struct buffer *out = writer->out;
    out->length = (size_t)(writer->cursor.next - out->data);
    writer->cursor.next = buffer_room(out, size);
    writer->limit = out->data + out->capacity;
}

size_t writer_align(struct per_writer *writer)
{
    cursor_align(&writer->cursor);
    return (size_t)(writer->cursor.next - writer->out->data);
}

void writer_bits(struct per_writer *writer, unsigned width, uint64_t bits)
{
    writer_room(writer, SLACK);
    cursor_bits(&writer->cursor, width, bits);
}

void writer_octets(struct per_writer *writer, const uint8_t *data, size_t size)
{
    writer_align(writer);
    writer_room(writer, size);
    if (size > 0)
        memcpy(writer->cursor.next, data, size);
    writer->cursor.next += size;
}

static size_t part_of(size_t length)
{
    return length < PER_FRAGMENT   ? length
           : length < LARGEST_PART ? length - length % PER_FRAGMENT
                                   : LARGEST_PART;
}

static size_t length_size(size_t part)
{
    return part >= 0x80 && part < PER_FRAGMENT ? 2 : 1;
}

static size_t put_length(uint8_t *out, size_t part)
{
    if (length_size(part) == 2) {
        out[0] = (uint8_t)(0x80 | part >> 8);
        out[1] = (uint8_t)part;
    } else {
        out[0] = (uint8_t)(part < 0x80 ? part : 0xc0 | part / PER_FRAGMENT);
    }
    return length_size(part);
}

size_t writer_length(struct per_writer *writer, size_t length)
{
    writer_align(writer);
    writer_room(writer, SLACK);
    writer->cursor.next += put_length(writer->cursor.next, part_of(length));
    return part_of(length);
}

/*
 * Moves the fragments up to make room for their lengths, the last one first. From the end they are:
 * the remainder below 16K, at most one of 16K to 48K, and then those of 64K.
 */
void writer_wrap(struct per_writer *writer, size_t start)
{
    size_t left = writer_align(writer) - start, part = left % PER_FRAGMENT;
    size_t added = length_size(part) + (left - part + LARGEST_PART - 1) / LARGEST_PART;
    writer_room(writer, added);
    writer->cursor.next += added;
    for (uint8_t *content = writer->out->data + start; added > 0;) {
        left -= part;
        memmove(content + left + added, content + left, part);
        added -= length_size(part);
        put_length(content + left + added, part);
        part = left % LARGEST_PART ? left % LARGEST_PART : LARGEST_PART;
    }
}
