/* Text as code points, made ready for a phone's display. */
#ifndef CODEC_CBS_UNICODE_H
#define CODEC_CBS_UNICODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BYTE_ORDER_MARK = 0xfeff
};

/* Starts out as {0}. */
struct characters {
    uint32_t *items;
    size_t count;
};

void characters_release(struct characters *text);
void characters_add(struct characters *text, uint32_t character);

/* Adds UTF-8 in NFC, with LF for each line end and without the control characters of terminals. */
void characters_read(struct characters *text, const char *utf8);

/* As UTF-8; the caller frees it. */
char *characters_string(const struct characters *text);

/*
 * Adds the text with its typographic quotes, dashes and spaces replaced by plain ones. Returns
 * false if a character outside GSM 7-bit remains.
 */
bool characters_to_gsm(struct characters *out, const struct characters *text);
bool character_suits_gsm(uint32_t character);

bool character_is_space(uint32_t character);

/* Whether the two are displayed as one character, so that a text must not be cut between them. */
bool characters_inseparable(uint32_t before, uint32_t after);

#endif
