/*
 * A PLMN identity is six digits in their written order, low nibble first. If the MNC has two
 * digits, the fourth nibble is the filler F.
 */
#include "codec/sbcap/form.h"

enum {
    FILLER = 0xf,
    DIGITS = 6,
};

static uint64_t swap_nibbles(uint64_t octets)
{
    return (octets & 0x0f0f0f) << 4 | (octets >> 4 & 0x0f0f0f);
}

static unsigned three_digits(unsigned number)
{
    return number / 100 << 8 | number / 10 % 10 << 4 | number % 10;
}

uint64_t sbcap_plmn_octets(plmn_id plmn)
{
    unsigned filler = plmn & 0x400 ? 0 : FILLER << 8;
    return swap_nibbles(three_digits(plmn >> 11) << 12 | filler | three_digits(plmn & 0x3ff));
}

bool sbcap_plmn_is_decimal(uint64_t octets)
{
    uint64_t digits = swap_nibbles(octets);
    if ((digits >> 8 & 0xf) == FILLER)
        digits ^= FILLER << 8;
    /* A nibble above 9 has its top bit and one of the next two. */
    return (digits & (digits << 1 | digits << 2) & 0x888888) == 0;
}

size_t sbcap_plmn_format(char out[IDENT_TEXT_SIZE], uint64_t octets)
{
    uint64_t digits = swap_nibbles(octets);
    size_t length = 0;
    for (unsigned i = 0; i < DIGITS; i++) {
        unsigned digit = digits >> 4 * (DIGITS - 1 - i) & 0xf;
        if (i == 3)
            out[length++] = '-';
        if (i != 3 || digit != FILLER)
            out[length++] = "0123456789abcdef"[digit];
    }
    out[length] = '\0';
    return length;
}

size_t sbcap_place_format(char out[IDENT_TEXT_SIZE], uint64_t plmn_octets, uint64_t number)
{
    size_t length = sbcap_plmn_format(out, plmn_octets);
    out[length++] = '-';
    for (uint64_t rest = number; rest >= 10; rest /= 10)
        length++;
    out[++length] = '\0';
    char *digit = out + length;
    do
        *--digit = (char)('0' + number % 10);
    while (number /= 10);
    return length;
}
