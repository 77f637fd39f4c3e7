/* PDUs from hex as people paste it: bare, separated, as C, or as a dump with offsets. */
#ifndef CODEC_SBCAP_HEX_H
#define CODEC_SBCAP_HEX_H

#include "util/base/buffer.h"

/* The octets are borrowed; `line` is where they began. */
typedef void hex_handler(void *context, const uint8_t *pdu, size_t size, size_t line);

/* Starts out as {.handle = ..., .context = ...}. */
struct hex_reader {
    hex_handler *handle;
    void *context;
    bool labels;           /* words may stand before a PDU, as in a log */
    struct buffer pending; /* the start of a PDU */
    struct buffer row;     /* the octets of the last line */
    struct buffer above;   /* the octets of the line before, which a "*" repeats */
    size_t first_line, last_line;
    bool in_dump;
    bool lost;       /* there has been no hex since a line that was refused */
    bool starred;    /* the dump has left out rows like the last */
    unsigned radix;  /* of the dump's offsets; 0 until its second row shows it */
    uint64_t offset; /* the offset that the dump's next row should have */
};

/*
 * Calls the handler for each PDU that the line completes. A PDU may span lines. It ends where its
 * length says, at a gap in the line numbers, or before a line that clearly starts another PDU. In a
 * run of lines that are not hex, only the first is an error, and any that starts like a PDU.
 */
bool hex_read_line(struct hex_reader *reader, const char *line, size_t number, struct error *error);

/* Calls the handler for any octets that are left, and releases the reader. */
void hex_finish(struct hex_reader *reader);

enum {
    HEX_OD_OFFSET_DIGITS = 7 /* what od and hexdump write by default */
};

/* One line, for hex_read_line(). */
struct hex_line {
    const char *offset; /* the digits of its offset column, or NULL */
    bool star;
};

/* Adds the line's octets to `out`, up to a fault. `in_dump`: the line before had an offset. */
bool hex_parse_line(const char *text, bool in_dump, struct hex_line *line, struct buffer *out,
                    struct error *error);

#endif
