/* Text for a person, in the making. A capture has many lines, so the usual ones avoid printf(). */
#ifndef LAB_INSPECT_PRINTOUT_H
#define LAB_INSPECT_PRINTOUT_H

#include <string.h>

#include "util/base/buffer.h"

enum printout_style {
    STYLE_PLAIN,
    STYLE_HEADING,
    STYLE_FAINT,
    STYLE_MEANING,
    STYLE_FAULT,
};

/* Starts out as {0}, but for the settings. */
struct printout {
    struct buffer text;
    bool colour;
    bool all; /* every item of a long list */
    enum printout_style style;
};

/* The caller adds what it has written there to the text's length. */
static inline char *printout_room(struct printout *printout, size_t size)
{
    struct buffer *text = &printout->text;
    bool enough = text->data && size <= text->capacity - text->length;
    return (char *)(enough ? text->data + text->length : buffer_room(text, size));
}

static inline void printout_add_part(struct printout *printout, const char *text, size_t length)
{
    memcpy(printout_room(printout, length), text, length);
    printout->text.length += length;
}

/* Only for our own words; anybody else's go through printout_quote(). */
static inline void printout_add(struct printout *printout, const char *text)
{
    printout_add_part(printout, text, strlen(text));
}

void printout_quote(struct printout *printout, const char *text);
void printout_number(struct printout *printout, uint64_t number);

/* With at least `digits` digits, filled from the left. */
void printout_digits(struct printout *printout, uint64_t number, size_t digits, char fill);

/* The last `digits` hex digits. */
void printout_hex(struct printout *printout, uint64_t number, size_t digits);

/* "1 cell", "2 cells". */
void printout_count(struct printout *printout, uint64_t count, const char *unit);

/* Adds spaces after the text, up to `width` in all. */
void printout_column(struct printout *printout, const char *text, size_t width);

/* For printout_style(). */
void printout_switch_style(struct printout *printout, enum printout_style style);

/* The ink lasts until the next, or to the end of the line. */
static inline void printout_style(struct printout *printout, enum printout_style style)
{
    if (printout->colour)
        printout_switch_style(printout, style);
}

/* Ends the line, and indents the next. */
void printout_line(struct printout *printout, size_t indent);

#endif
