/* What the parts of gsm7enc share. */
#ifndef GSM7ENC_GSM7ENC_H
#define GSM7ENC_GSM7ENC_H

#include "codec/cbs/encode.h"
#include "common/tool.h"

struct options {
    struct page_options pages;
    struct strings files;
    uint8_t scheme;
    bool literal;
    bool count;
    bool decode;
    bool json;
    bool records;
    bool quiet;
    /* Some option was given; without any, empty input means that there are no records. */
    bool asked;
};

/* `name` says where the text or the hex came from. Both functions may modify their input. */
void encode_text(const struct options *options, const char *name, char *text);
void decode_hex(const struct options *options, const char *name, char *hex);

/* Their context is the options. */
record_handler encode_record, decode_record;

#endif
