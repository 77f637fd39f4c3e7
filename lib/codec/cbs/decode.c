#include "codec/cbs/decode.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codec/cbs/gsm.h"
#include "util/base/memory.h"
#include "util/base/octets.h"

enum {
    REPLACEMENT = 0xfffd
};

struct decoder {
    struct decoded_pages *out;
    struct coding coding;
    unsigned page; /* from 1; 0 outside the pages */
    struct buffer text;
};

static void fault(struct decoder *decoder, const char *format, ...) PRINTF_LIKE(2, 3);
static void fault(struct decoder *decoder, const char *format, ...)
{
    char text[200];
    int place = decoder->page ? snprintf(text, sizeof text, "page %u: ", decoder->page) : 0;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + place, sizeof text - (size_t)place, format, arguments);
    va_end(arguments);
    if (!strings_contain(&decoder->out->faults, text))
        strings_add(&decoder->out->faults, text);
}

/* Encodes UTF-8 without utf8proc, so that tools that only decode need not link it. */
static void show(struct decoder *decoder, uint32_t character)
{
    static const uint8_t lead[] = {0x00, 0xc0, 0xe0, 0xf0};
    unsigned more = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
    uint8_t octets[4] = {(uint8_t)(lead[more] | character >> 6 * more)};
    for (unsigned i = 1; i <= more; i++)
        octets[i] = (uint8_t)(0x80 | (character >> 6 * (more - i) & 0x3f));
    buffer_add(&decoder->text, octets, more + 1);
}

static void read_prefix(struct decoder *decoder, const uint8_t *page)
{
    uint8_t first = gsm_get(page, 0), second = gsm_get(page, 1);
    char language[3] = {(char)tolower(first), (char)tolower(second)};
    bool ended = decoder->coding.alphabet != ALPHABET_GSM || gsm_get(page, 2) == GSM_CR;
    if (!isalpha(first) || !isalpha(second) || !ended)
        fault(decoder, "it does not start with a language, so a phone cuts off the first letters");
    else if (!*decoder->out->language)
        memcpy(decoder->out->language, language, sizeof language);
    else if (strcmp(decoder->out->language, language) != 0)
        fault(decoder, "its language is %s, but the message began in %s", language,
              decoder->out->language);
}

static void check_gsm_padding(struct decoder *decoder, const uint8_t *page, size_t count)
{
    bool zeros = false;
    for (size_t i = count; i < PAGE_SEPTETS; i++) {
        zeros |= gsm_get(page, i) == 0;
        if (gsm_get(page, i) != GSM_CR)
            fault(decoder, "the padding is not packed CRs, and shows where the length is ignored");
    }
    /* Seven spare zero bits read as an @. A text that really ends in @ is followed by CRs. */
    if (zeros && count > 0 && gsm_get(page, count - 1) == 0)
        fault(decoder, "it ends in a zero septet, which a phone shows as @");
}

static void read_gsm(struct decoder *decoder, const uint8_t *page, size_t used)
{
    size_t count = used * 8 / 7;
    check_gsm_padding(decoder, page, count);
    for (size_t i = decoder->coding.prefixed ? PREFIX_SEPTETS : 0; i < count; i++) {
        uint8_t septet = gsm_get(page, i);
        if (septet != GSM_ESCAPE) {
            show(decoder, gsm_character(septet));
        } else if (++i == count || gsm_get(page, i) == GSM_CR) {
            fault(decoder, "an escape has no character after it; a pair must stay on one page");
        } else {
            uint32_t character = gsm_escaped_character(septet = gsm_get(page, i));
            if (!character)
                fault(decoder, "an escape is followed by a septet that it does not extend");
            show(decoder, character ? character : gsm_character(septet));
        }
    }
}

/* Moves `at` past a character. */
static uint32_t take_utf16(struct decoder *decoder, const uint8_t *page, size_t *at, size_t end)
{
    uint32_t unit = octets_get16(page + *at);
    *at += 2;
    uint32_t next = *at < end ? octets_get16(page + *at) : 0;
    if ((unit & 0xfc00) == 0xd800 && (next & 0xfc00) == 0xdc00) {
        *at += 2;
        return 0x10000 + ((unit & 0x3ff) << 10 | (next & 0x3ff));
    }
    if ((unit & 0xf800) == 0xd800)
        fault(decoder, "half a surrogate pair; a pair must stay on one page");
    else if (unit == 0)
        fault(decoder, "the text holds U+0000; pad with 000d");
    else
        return unit;
    return REPLACEMENT;
}

static void read_ucs2(struct decoder *decoder, const uint8_t *page, size_t used)
{
    size_t at = decoder->coding.prefixed ? PREFIX_OCTETS : 0, end = used - used % 2;
    if (used % 2)
        fault(decoder, "its length, %zu, is odd, but UCS-2 takes two octets a character", used);
    for (size_t i = used + used % 2; i < PAGE_OCTETS; i += 2)
        if (octets_get16(page + i) != '\r')
            fault(decoder, "the padding is not 000d, and shows where the length is ignored");
    if (at < end && (octets_get16(page + at) == 0xfeff || octets_get16(page + at) == 0xfffe)) {
        fault(decoder, "it starts with U+%04X, which a phone takes for a byte order mark",
              octets_get16(page + at));
        at += 2;
    }
    while (at < end)
        show(decoder, take_utf16(decoder, page, &at, end));
}

static void read_page(struct decoder *decoder, const uint8_t *page)
{
    size_t used = page[PAGE_OCTETS], start = decoder->text.length;
    if (used > PAGE_OCTETS) {
        fault(decoder, "its length is %zu, but a page has %d octets", used, PAGE_OCTETS);
        decoder->out->readable = false;
        used = PAGE_OCTETS;
    }
    if (decoder->coding.prefixed)
        read_prefix(decoder, page);
    if (decoder->coding.alphabet == ALPHABET_GSM)
        read_gsm(decoder, page, used);
    else if (decoder->coding.alphabet == ALPHABET_UCS2)
        read_ucs2(decoder, page, used);
    else
        return;
    while (decoder->text.length > start && decoder->text.data[decoder->text.length - 1] == '\r')
        decoder->text.length--;
    if (decoder->text.length == start)
        fault(decoder, "it holds no text");
}

static unsigned count_pages(struct decoder *decoder, const uint8_t *content, size_t size)
{
    unsigned stated = size ? content[0] : 0;
    size_t needed = 1 + (size_t)stated * PAGE_STRIDE, whole = size ? (size - 1) / PAGE_STRIDE : 0;
    bool counted = stated >= 1 && stated <= PAGES_MAX;
    if (!counted)
        fault(decoder, "the page count is %u, not 1 to %d", stated, PAGES_MAX);
    else if (size != needed)
        fault(decoder, "a page count of %u takes %zu octets, but there are %zu", stated, needed,
              size);
    decoder->out->readable &= counted && size >= needed;
    return stated < whole ? stated : (unsigned)whole;
}

void pages_decode(struct decoded_pages *out, uint8_t scheme, const uint8_t *content, size_t size)
{
    struct decoder decoder = {.out = out, .coding = coding_of(scheme)};
    *out = (struct decoded_pages){.alphabet = decoder.coding.alphabet,
                                  .readable = decoder.coding.alphabet != ALPHABET_UNREADABLE};
    memcpy(out->language, decoder.coding.language, sizeof out->language);
    if (!out->readable || decoder.coding.doubt)
        fault(&decoder, "data coding scheme %02x: %s", scheme,
              out->readable ? decoder.coding.doubt : "phones do not show it as text");
    out->pages = count_pages(&decoder, content, size);
    for (decoder.page = 1; decoder.page <= out->pages; decoder.page++)
        read_page(&decoder, content + 1 + (size_t)(decoder.page - 1) * PAGE_STRIDE);
    out->text = string_copy(buffer_string(&decoder.text));
    buffer_release(&decoder.text);
}

void decoded_pages_release(struct decoded_pages *decoded)
{
    free(decoded->text);
    strings_release(&decoded->faults);
    *decoded = (struct decoded_pages){0};
}
