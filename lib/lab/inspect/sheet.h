/* Text for a person, in the making. A capture has many lines, so the usual ones avoid printf(). */
#ifndef LAB_INSPECT_SHEET_H
#define LAB_INSPECT_SHEET_H

#include <string.h>

#include "util/base/buffer.h"

enum ink {
    INK_PLAIN,
    INK_HEADING,
    INK_FAINT,
    INK_MEANING,
    INK_FAULT,
};

/* Starts out as {0}, but for the settings. */
struct sheet {
    struct buffer text;
    bool colour;
    bool all; /* every item of a long list */
    enum ink ink;
};

/* The caller adds what it has written there to the text's length. */
static inline char *sheet_room(struct sheet *sheet, size_t size)
{
    struct buffer *text = &sheet->text;
    bool enough = text->data && size <= text->capacity - text->length;
    return (char *)(enough ? text->data + text->length : buffer_room(text, size));
}

static inline void sheet_add_part(struct sheet *sheet, const char *text, size_t length)
{
    memcpy(sheet_room(sheet, length), text, length);
    sheet->text.length += length;
}

/* Only for our own words; anybody else's go through sheet_quote(). */
static inline void sheet_add(struct sheet *sheet, const char *text)
{
    sheet_add_part(sheet, text, strlen(text));
}

void sheet_quote(struct sheet *sheet, const char *text);
void sheet_number(struct sheet *sheet, uint64_t number);

/* With at least `digits` digits, filled from the left. */
void sheet_digits(struct sheet *sheet, uint64_t number, size_t digits, char fill);

/* The last `digits` hex digits. */
void sheet_hex(struct sheet *sheet, uint64_t number, size_t digits);

/* "1 cell", "2 cells". */
void sheet_count(struct sheet *sheet, uint64_t count, const char *unit);

/* Adds spaces after the text, up to `width` in all. */
void sheet_column(struct sheet *sheet, const char *text, size_t width);

/* For sheet_ink(). */
void sheet_paint(struct sheet *sheet, enum ink ink);

/* The ink lasts until the next, or to the end of the line. */
static inline void sheet_ink(struct sheet *sheet, enum ink ink)
{
    if (sheet->colour)
        sheet_paint(sheet, ink);
}

/* Ends the line, and indents the next. */
void sheet_line(struct sheet *sheet, size_t indent);

#endif
