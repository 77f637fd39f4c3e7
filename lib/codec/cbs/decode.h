/* Pages to the text that a phone shows. */
#ifndef CODEC_CBS_DECODE_H
#define CODEC_CBS_DECODE_H

#include "codec/cbs/pages.h"
#include "util/base/text.h"

struct decoded_pages {
    enum alphabet alphabet;
    char language[3];      /* from the scheme or the pages' prefix; or empty */
    unsigned pages;        /* how many complete pages there are */
    char *text;            /* UTF-8, never NULL; empty for data. It may hold control characters */
    bool readable;         /* false: a phone would drop the message */
    struct strings faults; /* each breach of the layout or the padding, in words */
};

/* Takes any octets, and decodes as much as there is. The caller releases the result. */
void pages_decode(struct decoded_pages *out, uint8_t scheme, const uint8_t *content, size_t size);
void decoded_pages_release(struct decoded_pages *decoded);

#endif
