/* The GSM 7-bit default alphabet, its extension table and its packing (TS 23.038 clause 6). */
#ifndef CODEC_CBS_GSM_H
#define CODEC_CBS_GSM_H

#include <stddef.h>
#include <stdint.h>

enum {
    GSM_CR = 0x0d,
    GSM_ESCAPE = 0x1b,
};

/* The number of septets that spell a character: 1, 2, or 0 where the alphabet lacks it. */
size_t gsm_spell(uint32_t character, uint8_t septets[2]);

uint32_t gsm_character(uint8_t septet);

/* What a septet means after an escape, or 0 where that is not defined. */
uint32_t gsm_escaped_character(uint8_t septet);

/* Septet number `index` of packed octets. gsm_put() needs its bits to be zero. */
uint8_t gsm_get(const uint8_t *octets, size_t index);
void gsm_put(uint8_t *octets, size_t index, uint8_t septet);

#endif
