#include "codec/cbs/pages.h"

#include <string.h>

#include "util/base/memory.h"

enum {
    SCHEME_GSM = 0x0f,
    SCHEME_GSM_PREFIXED = 0x10,
    SCHEME_UCS2_PREFIXED = 0x11,
    SCHEME_UCS2 = 0x48,
};

static const struct {
    uint8_t scheme;
    char language[3];
    bool shunned;
} languages[] = {
    {0x00, "de", false}, {0x01, "en", false}, {0x02, "it", false}, {0x03, "fr", false},
    {0x04, "es", false}, {0x05, "nl", false}, {0x06, "sv", false}, {0x07, "da", false},
    {0x08, "pt", false}, {0x09, "fi", false}, {0x0a, "no", false}, {0x0b, "el", false},
    {0x0c, "tr", false}, {0x0d, "hu", false}, {0x0e, "pl", false}, {0x20, "cs", false},
    {0x21, "he", true},  {0x22, "ar", true},  {0x23, "ru", true},  {0x24, "is", false},
};

static struct coding general_coding(uint8_t scheme)
{
    static const enum alphabet alphabets[] = {ALPHABET_GSM, ALPHABET_DATA, ALPHABET_UCS2,
                                              ALPHABET_UNREADABLE};
    bool compressed = scheme & 0x20;
    return (struct coding){.alphabet =
                               compressed ? ALPHABET_UNREADABLE : alphabets[scheme >> 2 & 3]};
}

struct coding coding_of(uint8_t scheme)
{
    struct coding coding = {.alphabet = ALPHABET_GSM};
    for (size_t i = 0; i < COUNT_OF(languages); i++) {
        if (languages[i].scheme != scheme)
            continue;
        memcpy(coding.language, languages[i].language, sizeof coding.language);
        if (languages[i].shunned)
            coding.doubt = "phones disagree on its alphabet";
        return coding;
    }
    if (scheme >= 0x40 && scheme <= 0x7f)
        return general_coding(scheme);
    coding.prefixed = scheme == SCHEME_GSM_PREFIXED || scheme == SCHEME_UCS2_PREFIXED;
    if (scheme == SCHEME_UCS2_PREFIXED)
        coding.alphabet = ALPHABET_UCS2;
    else if (scheme >= 0xf0)
        coding.alphabet = scheme & 0x04 ? ALPHABET_DATA : ALPHABET_GSM;
    else if (scheme >> 4 == 0x9 || scheme >= 0xd0)
        coding.alphabet = ALPHABET_UNREADABLE;
    else if (scheme != SCHEME_GSM && !coding.prefixed)
        coding.doubt = "it is reserved, and phones assume GSM 7-bit";
    return coding;
}

uint8_t coding_choose(enum alphabet alphabet, const char *language, bool may_prefix)
{
    bool prefixed = may_prefix && *language;
    if (alphabet == ALPHABET_UCS2)
        return prefixed ? SCHEME_UCS2_PREFIXED : SCHEME_UCS2;
    for (size_t i = 0; i < COUNT_OF(languages); i++)
        if (!languages[i].shunned && strcmp(languages[i].language, language) == 0)
            return languages[i].scheme;
    return prefixed ? SCHEME_GSM_PREFIXED : SCHEME_GSM;
}

const char *alphabet_name(enum alphabet alphabet)
{
    static const char *const names[] = {"GSM 7-bit", "UCS-2", "8-bit data", "unreadable"};
    return names[alphabet];
}
