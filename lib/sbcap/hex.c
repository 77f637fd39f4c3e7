/* Where in lines of hex one PDU ends and the next begins. */
#include "sbcap/hex.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "sbcap/pdu.h"

enum {
    MAX_STARRED = 1 << 16, /* the octets that one "*" may stand for */
    TELLING_OCTETS = 16,
};

static void hand_over(struct hex_reader *reader, size_t size)
{
    struct buffer *pending = &reader->pending;
    if (size == 0)
        return;
    reader->handle(reader->context, pending->data, size, reader->first_line);
    pending->length -= size;
    memmove(pending->data, pending->data + size, pending->length);
    reader->first_line = reader->last_line;
}

/* A whole PDU, or a known message that begins with its first IE. */
static bool starts_pdu(const uint8_t *data, size_t size)
{
    struct sbcap_pdu pdu = {0};
    sbcap_pdu_decode_frame(&pdu, data, size < TELLING_OCTETS ? size : TELLING_OCTETS);
    bool known = pdu.field_count > 0 && pdu.fields->use == pdu.message->uses;
    bool whole = pdu.headed && pdu.body && pdu.body->size >= 3 && (data[0] & 0x1f) == 0 &&
                 (data[2] & 0x3f) == 0 && sbcap_measure(data, size) == size;
    sbcap_pdu_release(&pdu);
    return known || whole;
}

/* Whether the row adds to what is pending, and makes just that PDU of it. */
static bool completes(struct hex_reader *reader)
{
    struct buffer *pending = &reader->pending;
    buffer_add(pending, reader->row.data, reader->row.length);
    bool exact = sbcap_measure(pending->data, pending->length) == pending->length;
    pending->length -= reader->row.length;
    return exact;
}

static bool continues(struct hex_reader *reader, size_t number)
{
    const struct buffer *row = &reader->row;
    if (number > reader->last_line + 1)
        return false;
    /* By chance, the last line of a long PDU may look like a PDU of its own. */
    bool spread = reader->first_line < reader->last_line;
    return (spread && completes(reader)) || !starts_pdu(row->data, row->length);
}

static void take_whole_pdus(struct hex_reader *reader)
{
    struct buffer *pending = &reader->pending;
    while (pending->length > 0) {
        size_t size = sbcap_measure(pending->data, pending->length);
        bool one_line = reader->first_line == reader->last_line && !reader->in_dump;
        if (size > pending->length && pending->length <= SBCAP_MAX_PDU &&
            (size != SIZE_MAX || !one_line))
            return;
        if (size > pending->length ||
            (one_line && !starts_pdu(pending->data + size, pending->length - size)))
            size = pending->length;
        hand_over(reader, size);
    }
}

/* od counts in octal. `previous` is the size of the row before, which `row` still starts with. */
static bool follow_offset(struct hex_reader *reader, const char *digits, size_t previous,
                          struct error *error)
{
    static const unsigned radixes[] = {16, 8, 10};
    for (size_t i = 0; i < COUNT_OF(radixes) && reader->in_dump && !reader->radix; i++)
        if (strtoull(digits, NULL, (int)radixes[i]) == reader->offset)
            reader->radix = radixes[i];
    uint64_t offset = strtoull(digits, NULL, reader->radix ? (int)reader->radix : 16);
    if (!reader->in_dump || offset == 0) {
        hand_over(reader, reader->pending.length);
        reader->offset = offset;
        reader->radix = 0;
    }
    if (reader->starred && previous > 0 && offset - reader->offset <= MAX_STARRED)
        for (; reader->offset < offset; reader->offset += previous)
            buffer_add(&reader->pending, reader->row.data, previous);
    return offset == reader->offset ||
           fail(error, STATUS_INPUT, "the offset is %#jx, but %#jx comes next; is a line missing?",
                (uintmax_t)offset, (uintmax_t)reader->offset);
}

static bool read_row(struct hex_reader *reader, const char *text, struct hex_line *line,
                     struct error *error)
{
    struct buffer *row = &reader->row;
    size_t previous = row->length;
    if (!hex_parse_line(text, reader->in_dump, line, row, error) ||
        (line->offset && !follow_offset(reader, line->offset, previous, error)))
        return false;
    reader->starred = line->star;
    if (!line->star && previous > 0)
        memmove(row->data, row->data + previous, row->length -= previous);
    return true;
}

bool hex_read_line(struct hex_reader *reader, const char *text, size_t number, struct error *error)
{
    struct hex_line line;
    if (!read_row(reader, text, &line, error)) {
        hand_over(reader, reader->pending.length);
        reader->in_dump = false;
        reader->row.length = 0;
        return false;
    }
    if (line.star)
        return true;
    if (!line.offset && reader->pending.length > 0 && !continues(reader, number))
        hand_over(reader, reader->pending.length);
    if (reader->pending.length == 0)
        reader->first_line = number;
    reader->last_line = number;
    reader->in_dump = line.offset != NULL;
    reader->offset += reader->row.length;
    buffer_add(&reader->pending, reader->row.data, reader->row.length);
    take_whole_pdus(reader);
    return true;
}

void hex_finish(struct hex_reader *reader)
{
    hand_over(reader, reader->pending.length);
    buffer_release(&reader->pending);
    buffer_release(&reader->row);
}
