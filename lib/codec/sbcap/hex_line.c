/* One line of hex, without its offset, its column of characters and its comment. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/sbcap/hex.h"

static const char digits[] = "0123456789abcdefABCDEF";
static const char blanks[] = " \t\r\xc2\xa0"; /* with the no-break space of web pages */
static const char separators[] = " \t\r\xc2\xa0:,;-.{}[]\"'";

static const char *skip_prefix(const char *text)
{
    bool prefixed = (text[0] == '0' || text[0] == '\\') && tolower((uint8_t)text[1]) == 'x';
    return prefixed ? text + 2 : text;
}

/* Whether groups of `size` digits follow, up to the end or a wider gap; the last may be half. */
static bool are_groups(const char *text, size_t size)
{
    for (;;) {
        size_t length = strspn(text, digits), gap = strspn(text + length, blanks);
        text += length + gap;
        if (gap != 1 || !*text)
            return (length == size || length == 2) && (gap > 0 || !*text);
        if (length != size)
            return false;
    }
}

/*
 * Returns the end of the line's offset column, or NULL if it has none. "0000 001b" may well be
 * octets, so an offset must differ in form from the groups after it.
 */
static const char *skip_offset(const char *text, bool in_dump)
{
    size_t length = strspn(text, digits);
    const char *end = text + length;
    if (length < 3 || length > 16)
        return NULL;
    if (*end == ':' && strspn(end + 1, blanks) > 0)
        return end + 1;
    size_t gap = strspn(end, blanks), size = strspn(end + gap, digits);
    if (!end[gap])
        return in_dump ? end : NULL;
    if (gap == 0 || (size != 2 && size != 4) || !are_groups(end + gap, size))
        return NULL;
    bool set_apart = gap > 1 && strspn(end + gap + size, blanks) < gap;
    bool round = strtoull(text, NULL, 16) % 8 == 0;
    return (in_dump && size < length) || set_apart || (size < length && round) ? end : NULL;
}

/* Whether the text is the column in which a dump repeats the octets as characters. */
static bool is_character_column(const char *text, const uint8_t *octets, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        text += strspn(text, blanks);
        if (octets[i] != ' ' && *text++ != (isgraph(octets[i]) ? (char)octets[i] : '.'))
            return false;
    }
    return size > 0 && !text[strspn(text, blanks)];
}

/* Separators, comments, and the backslash that joins lines of C. */
static const char *skip_filler(const char *text)
{
    text += strspn(text, separators);
    for (const char *end; strncmp(text, "/*", 2) == 0 && (end = strstr(text + 2, "*/"));)
        text = end + 2 + strspn(end + 2, separators);
    bool ended = text[0] == '#' || (text[0] == '/' && (text[1] == '/' || text[1] == '*')) ||
                 (text[0] == '\\' && !text[1]);
    return ended ? strchr(text, '\0') : text;
}

/* Skips the C around an array: a declaration, the rest of a comment, or the length from xxd -i. */
static const char *skip_c(const char *text)
{
    const char *sign = text + strcspn(text, "=#/");
    int length = 0;
    if (text[0] == '*' && (text[1] == '/' || (text[1] == ' ' && !isdigit((uint8_t)text[2]))))
        return strstr(text, "*/") ? strstr(text, "*/") + 2 : strchr(text, '\0');
    if (*sign != '=')
        return text;
    sscanf(text, "unsigned int %*s = %*[0-9];%n", &length);
    char next = sign[1 + strspn(sign + 1, blanks)];
    return next == '{' || (!next && strchr(text, '[')) ? sign + 1 : text + length;
}

/* A dump of little-endian words has its octets swapped, and would read as a different PDU. */
static bool is_dump_of_words(const char *text)
{
    size_t length = strspn(text, digits), gap = strspn(text + length, blanks);
    return length == HEX_OD_OFFSET_DIGITS && gap > 0 && strspn(text + length + gap, digits) >= 4;
}

static bool starts_character_column(const char *text, const uint8_t *octets, size_t size)
{
    size_t length = strspn(text, digits);
    bool group = length > 0 && length % 2 == 0 && (!text[length] || strchr(blanks, text[length]));
    /* A misspelt octet after the gap in the middle of a row is followed by more of them. */
    bool fits = strlen(text) <= size + 3 || !isalnum((uint8_t)*text);
    return group ? is_character_column(text, octets, size) : fits;
}

static bool add_group(const char **text, const char *line, struct buffer *out, struct error *error)
{
    const char *group = skip_prefix(*text);
    size_t length = strspn(group, digits), column = (size_t)(*text - line) + 1;
    if (length > 1 && skip_prefix(group + length - 1) != group + length - 1)
        length--;
    if (length == 1 && group != *text) {
        *text = group + 1;
        return buffer_add_unhex(out, (char[]){'0', *group}, 2);
    }
    buffer_add_unhex(out, group, length - length % 2);
    if (length > 1 && length % 2 == 1 && !isalpha((uint8_t)group[length]))
        return fail(error, STATUS_INPUT,
                    "column %zu: an odd number of hex digits (%zu); an octet takes two", column,
                    length);
    if (length < 2)
        return fail(
            error, STATUS_INPUT,
            "column %zu: \"%.16s\" is not hex; expected raw PER, hex, JSON Lines or a capture",
            column, *text);
    *text = group + length - length % 2;
    return true;
}

bool hex_parse_line(const char *text, bool in_dump, struct hex_line *line, struct buffer *out,
                    struct error *error)
{
    const char *at = text + strspn(text, blanks), *end = skip_offset(skip_prefix(at), in_dump);
    *line = (struct hex_line){.offset = end ? skip_prefix(at) : NULL,
                              .star = in_dump && *at == '*' && !at[1 + strspn(at + 1, blanks)]};
    if (is_dump_of_words(at))
        return fail(
            error, STATUS_INPUT,
            "this dump shows words, whose octets may be swapped; use hexdump -C or od -tx1");
    at = end ? end : skip_c(at);
    for (size_t start = out->length; !line->star;) {
        size_t gap = strspn(at, blanks);
        if (line->offset && gap > 1 && out->length > start &&
            starts_character_column(at + gap, out->data + start, out->length - start))
            break;
        if (!*(at = skip_filler(at)))
            break;
        if (!add_group(&at, text, out, error))
            return false;
    }
    return true;
}
