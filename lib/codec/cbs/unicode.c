#include "codec/cbs/unicode.h"

#include <stdlib.h>
#include <uchar.h>
#include <utf8proc.h>

#include "codec/cbs/gsm.h"
#include "util/base/memory.h"

/* Unicode's stream-safe limit (UAX 15). Sorting a longer run of marks takes quadratic time. */
enum {
    MAX_MARKS = 30
};

static const struct {
    uint32_t first;
    uint32_t last;
    const char *plain;
} plain_forms[] = {
    {'\t', '\t', " "},      {0x00a0, 0x00a0, " "}, {0x2000, 0x200a, " "},  {0x202f, 0x202f, " "},
    {0x2018, 0x201b, "'"},  {0x2039, 0x203a, "'"}, {0x201c, 0x201f, "\""}, {0x00ab, 0x00ab, "\""},
    {0x00bb, 0x00bb, "\""}, {0x2010, 0x2015, "-"}, {0x2212, 0x2212, "-"},  {0x2026, 0x2026, "..."},
    {0x00ad, 0x00ad, ""},   {0x200b, 0x200b, ""},  {0x2060, 0x2060, ""},   {0xfeff, 0xfeff, ""},
};

void characters_release(struct characters *text)
{
    free(text->items);
    *text = (struct characters){0};
}

void characters_add(struct characters *text, uint32_t character)
{
    text->items = memory_grow(text->items, text->count, sizeof *text->items);
    text->items[text->count++] = character;
}

static void add_utf8(struct characters *text, const char *utf8)
{
    for (const uint8_t *at = (const uint8_t *)utf8; *at;) {
        int32_t character;
        utf8proc_ssize_t size = utf8proc_iterate(at, -1, &character);
        characters_add(text, size > 0 ? (uint32_t)character : '?');
        at += size > 0 ? size : 1;
    }
}

/* A phone strips CR from the end of each page, so CR cannot be the line end. */
static bool ends_line(uint32_t character)
{
    return character == '\r' || character == '\v' || character == 0x85 || character == 0x2028 ||
           character == 0x2029;
}

/*
 * Text in Windows-1252 that was mistaken for ISO 8859-1 has its punctuation among the C1 controls,
 * and HTML reads &#150; in the same way. Dropping these would turn "10-12 h" into "1012 h".
 */
static uint32_t from_windows_1252(uint32_t character)
{
    static const char16_t windows[] = u"€\x81‚ƒ„\x85†‡ˆ‰Š‹Œ\x8dŽ\x8f"
                                      u"\x90‘’“”•–—˜™š›œ\x9džŸ";
    return character >= 0x80 && character < 0xa0 ? windows[character - 0x80] : character;
}

static bool is_unshowable(uint32_t character)
{
    if (character == '\n' || character == '\t' || character == '\f')
        return false;
    return utf8proc_category((int32_t)character) == UTF8PROC_CATEGORY_CC || character == 0xfffe ||
           character == 0xffff;
}

static bool is_mark(uint32_t character)
{
    utf8proc_category_t category = utf8proc_category((int32_t)character);
    return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_MC;
}

static void tidy(struct characters *text)
{
    size_t kept = 0, marks = 0;
    for (size_t i = 0; i < text->count; i++) {
        uint32_t character = from_windows_1252(text->items[i]);
        if (character == '\r' && i + 1 < text->count && text->items[i + 1] == '\n')
            continue;
        if (ends_line(character))
            character = '\n';
        /* U+FEFF is kept only after another character, so that it never has to start a page. */
        bool loose =
            character == BYTE_ORDER_MARK && (kept == 0 || text->items[kept - 1] == BYTE_ORDER_MARK);
        if (loose || is_unshowable(character))
            continue;
        marks = is_mark(character) ? marks + 1 : 0;
        if (marks <= MAX_MARKS)
            text->items[kept++] = character;
    }
    text->count = kept;
}

void characters_read(struct characters *text, const char *utf8)
{
    struct characters raw = {0};
    add_utf8(&raw, utf8);
    tidy(&raw);
    char *tidied = characters_string(&raw);
    char *composed = (char *)utf8proc_NFC((const uint8_t *)tidied);
    add_utf8(text, composed ? composed : tidied);
    free(composed);
    free(tidied);
    characters_release(&raw);
}

char *characters_string(const struct characters *text)
{
    uint8_t *utf8 = memory_zeroed(text->count + 1, 4), *at = utf8;
    for (size_t i = 0; i < text->count; i++)
        at += utf8proc_encode_char((int32_t)text->items[i], at);
    return (char *)utf8;
}

static const char *plain_form(uint32_t character)
{
    for (size_t i = 0; i < COUNT_OF(plain_forms); i++)
        if (character >= plain_forms[i].first && character <= plain_forms[i].last)
            return plain_forms[i].plain;
    return NULL;
}

bool character_suits_gsm(uint32_t character)
{
    uint8_t septets[2];
    return gsm_spell(character, septets) > 0 || plain_form(character);
}

bool characters_to_gsm(struct characters *out, const struct characters *text)
{
    for (size_t i = 0; i < text->count; i++) {
        if (!character_suits_gsm(text->items[i]))
            return false;
        const char *plain = plain_form(text->items[i]);
        if (plain)
            add_utf8(out, plain);
        else
            characters_add(out, text->items[i]);
    }
    return true;
}

bool character_is_space(uint32_t character)
{
    return character == '\n' || character == '\f' || character == '\t' || character == 0x200b ||
           utf8proc_category((int32_t)character) == UTF8PROC_CATEGORY_ZS;
}

bool characters_inseparable(uint32_t before, uint32_t after)
{
    return !utf8proc_grapheme_break((int32_t)before, (int32_t)after);
}
