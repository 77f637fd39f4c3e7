#include "codec/cbs/gsm.h"

#include <uchar.h>

#include "util/base/memory.h"

/* The escape is listed as a space, which is how a phone shows one that has no valid sequel. */
static const char16_t alphabet[] = u"@£$¥èéùìòÇ\nØø\rÅå"
                                   u"Δ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ"
                                   u" !\"#¤%&'()*+,-./"
                                   u"0123456789:;<=>?"
                                   u"¡ABCDEFGHIJKLMNO"
                                   u"PQRSTUVWXYZÄÖÑÜ§"
                                   u"¿abcdefghijklmno"
                                   u"pqrstuvwxyzäöñüà";

enum {
    ALPHABET_SIZE = 128
};

_Static_assert(COUNT_OF(alphabet) == ALPHABET_SIZE + 1, "a character for each septet");

static const struct {
    uint8_t septet;
    char16_t character;
} extension[] = {
    {0x0a, u'\f'}, {0x14, u'^'}, {0x28, u'{'}, {0x29, u'}'}, {0x2f, u'\\'},
    {0x3c, u'['},  {0x3d, u'~'}, {0x3e, u']'}, {0x40, u'|'}, {0x65, u'€'},
};

size_t gsm_spell(uint32_t character, uint8_t septets[2])
{
    if (character < ALPHABET_SIZE && alphabet[character] == character) {
        septets[0] = (uint8_t)character;
        return 1;
    }
    for (septets[0] = 0; septets[0] < ALPHABET_SIZE; septets[0]++)
        if (alphabet[septets[0]] == character)
            return 1;
    septets[0] = GSM_ESCAPE;
    for (size_t i = 0; i < COUNT_OF(extension); i++) {
        septets[1] = extension[i].septet;
        if (extension[i].character == character)
            return 2;
    }
    return 0;
}

uint32_t gsm_character(uint8_t septet)
{
    return alphabet[septet % ALPHABET_SIZE];
}

uint32_t gsm_escaped_character(uint8_t septet)
{
    for (size_t i = 0; i < COUNT_OF(extension); i++)
        if (extension[i].septet == septet)
            return extension[i].character;
    return 0;
}

uint8_t gsm_get(const uint8_t *octets, size_t index)
{
    size_t at = index * 7 / 8, shift = index * 7 % 8;
    unsigned bits = octets[at] | (shift > 1 ? (unsigned)octets[at + 1] << 8 : 0);
    return bits >> shift & 0x7f;
}

void gsm_put(uint8_t *octets, size_t index, uint8_t septet)
{
    size_t at = index * 7 / 8, shift = index * 7 % 8;
    octets[at] |= (uint8_t)(septet << shift);
    if (shift > 1)
        octets[at + 1] |= (uint8_t)(septet >> (8 - shift));
}
