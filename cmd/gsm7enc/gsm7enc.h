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
    bool asked; /* it has options; without any, empty input is a pipeline with no record */
};

/* `name` is where the text or the hex came from. They may change it. */
void encode_text(const struct options *options, const char *name, char *text);
void decode_hex(const struct options *options, const char *name, char *hex);

/* Their context is the options. */
record_handler encode_record, decode_record;

#endif
