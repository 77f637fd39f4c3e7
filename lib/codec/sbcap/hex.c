/* Where in lines of hex one PDU ends and the next begins. */
#include "codec/sbcap/hex.h"

#include <stdlib.h>
#include <string.h>

#include "codec/sbcap/pdu.h"
#include "util/base/memory.h"

enum {
    MAX_STARRED = 1 << 16, /* the octets that one "*" may stand for */
    MAX_LABEL = 256,
    SMALLEST_PDU = 7, /* a message without IEs */
};

static void emit_pdu(struct hex_reader *reader, size_t size)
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
    bool whole = size >= SMALLEST_PDU && (data[0] & 0x1f) == 0 && (data[2] & 0x3f) == 0 &&
                 sbcap_measure(data, size) == size;
    return whole || sbcap_starts_message(data, size);
}

/* Whether the pending octets and this row together make exactly one PDU. */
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
        /* Cut at the length only if it is a PDU's. Packet headers, for example, have none. */
        if (size <= pending->length && (starts_pdu(pending->data + size, pending->length - size) ||
                                        (!one_line && starts_pdu(pending->data, size))))
            emit_pdu(reader, size);
        else if (pending->length > SBCAP_MAX_PDU ||
                 (one_line && (size <= pending->length || size == SIZE_MAX)))
            emit_pdu(reader, pending->length);
        else
            return;
    }
}

/* Checks a dump's offset column, whose radix may be 16, 10 or, for od, 8. */
static bool follow_offset(struct hex_reader *reader, const char *digits, struct error *error)
{
    static const unsigned radixes[] = {16, 8, 10};
    /* Only od's offsets may be octal. Elsewhere a 20 after the first row means a missing row. */
    bool od = strspn(digits, "0123456789") == HEX_OD_OFFSET_DIGITS;
    for (size_t i = 0; i < COUNT_OF(radixes) && reader->in_dump && !reader->radix; i++)
        if ((od || radixes[i] != 8) && strtoull(digits, NULL, (int)radixes[i]) == reader->offset)
            reader->radix = radixes[i];
    uint64_t offset = strtoull(digits, NULL, reader->radix ? (int)reader->radix : 16);
    if (!reader->in_dump || reader->lost || offset == 0) {
        emit_pdu(reader, reader->pending.length);
        reader->offset = offset;
        reader->radix = 0;
    }
    const struct buffer *above = &reader->above;
    if (reader->starred && above->length > 0 && offset - reader->offset <= MAX_STARRED)
        for (; reader->offset < offset; reader->offset += above->length)
            buffer_add(&reader->pending, above->data, above->length);
    return offset == reader->offset ||
           fail(error, STATUS_INPUT, "the offset is %#jx, but %#jx comes next; is a line missing?",
                (uintmax_t)offset, (uintmax_t)reader->offset);
}

/* Drops words until a known message is left, which becomes the row. */
static bool skip_label(struct buffer *row, const char *text, struct hex_line *line)
{
    for (size_t at = 0; at < MAX_LABEL && text[at]; at++) {
        row->length = 0;
        if (strchr(" \t={", text[at]) &&
            hex_parse_line(text + at + 1, false, line, row, &(struct error){0}) &&
            sbcap_starts_message(row->data, row->length))
            return true;
    }
    *line = (struct hex_line){0};
    row->length = 0;
    return false;
}

static bool read_row(struct hex_reader *reader, const char *text, struct hex_line *line,
                     struct error *error)
{
    struct buffer *row = &reader->row;
    if (!reader->starred) {
        struct buffer spare = reader->above;
        reader->above = *row;
        *row = spare;
    }
    row->length = 0;
    if (hex_parse_line(text, reader->in_dump, line, row, error))
        return !line->offset || follow_offset(reader, line->offset, error);
    return reader->labels && !line->offset && !sbcap_starts_message(row->data, row->length) &&
           skip_label(row, text, line);
}

/* Prose, or the rest of a dump after a bad row, gives one error and not one for each line. */
static bool is_more_of_the_same(const struct hex_reader *reader, const struct hex_line *line,
                                bool read)
{
    bool midway = line->offset && strtoull(line->offset, NULL, 16) > 0;
    return reader->lost && (!read || midway || reader->row.length == 0) &&
           !sbcap_starts_message(reader->row.data, reader->row.length);
}

bool hex_read_line(struct hex_reader *reader, const char *text, size_t number, struct error *error)
{
    struct hex_line line;
    struct error fault;
    fault.status = STATUS_DONE;
    bool read = read_row(reader, text, &line, &fault);
    reader->starred = line.star;
    if (is_more_of_the_same(reader, &line, read))
        return true;
    if ((reader->lost = !read)) {
        emit_pdu(reader, reader->pending.length);
        reader->in_dump = line.offset != NULL;
        return fail(error, fault.status, "%s", fault.text);
    }
    if (line.star)
        return true;
    if (!line.offset && reader->pending.length > 0 && !continues(reader, number))
        emit_pdu(reader, reader->pending.length);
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
    emit_pdu(reader, reader->pending.length);
    buffer_release(&reader->pending);
    buffer_release(&reader->row);
    buffer_release(&reader->above);
}
