/* The layout of Warning Message Content (TS 23.041 clause 9.4.2.2.5) and its coding schemes. */
#ifndef CODEC_CBS_PAGES_H
#define CODEC_CBS_PAGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * The content starts with the number of pages. Each page is 82 octets, followed by one octet that
 * says how many of them are in use.
 */
enum {
    PAGES_MAX = 15,
    PAGE_OCTETS = 82,
    PAGE_STRIDE = PAGE_OCTETS + 1,
    PAGE_SEPTETS = PAGE_OCTETS * 8 / 7,
    CONTENT_MAX = 1 + PAGES_MAX * PAGE_STRIDE,
    /* The language prefix is two letters and CR in GSM 7-bit, and two packed letters in UCS-2. */
    PREFIX_SEPTETS = 3,
    PREFIX_OCTETS = 2,
};

enum alphabet {
    ALPHABET_GSM,
    ALPHABET_UCS2,
    ALPHABET_DATA,
    ALPHABET_UNREADABLE, /* compressed, with a header, or reserved */
};

/* What a data coding scheme says (TS 23.038 clause 5). */
struct coding {
    enum alphabet alphabet;
    bool prefixed;     /* every page starts with its language */
    char language[3];  /* or empty */
    const char *doubt; /* why phones may read this scheme differently, or NULL; static */
};

struct coding coding_of(uint8_t scheme);

/* The scheme for text. `language` is two lower-case letters, or empty. */
uint8_t coding_choose(enum alphabet alphabet, const char *language, bool may_prefix);

/* Static. */
const char *alphabet_name(enum alphabet alphabet);

#endif
