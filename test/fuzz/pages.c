/*
 * The first octet is a data coding scheme, the rest Warning Message Content. Whatever it decodes to
 * is UTF-8; and once encoded again, that text comes back exactly, from pages without a fault.
 */
#include <stdlib.h>
#include <string.h>

#include "codec/cbs/decode.h"
#include "codec/cbs/encode.h"
#include "codec/cbs/trigger.h"
#include "util/base/utf8.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool holds)
{
    if (!holds)
        abort();
}

static void check_round_trip(const char *text, const struct page_options *options)
{
    struct encoded_pages encoded;
    struct decoded_pages decoded;
    if (pages_encode(&encoded, text, options, &(struct error){0}) != PAGES_ENCODED)
        return;
    pages_decode(&decoded, encoded.scheme, encoded.content, encoded.size);
    require(decoded.readable && decoded.faults.count == 0);
    require(decoded.pages == encoded.pages && decoded.pages <= options->max_pages);
    require(strcmp(decoded.text, encoded.text) == 0);
    decoded_pages_release(&decoded);
    encoded_pages_release(&encoded);
}

static void check_trigger(const uint8_t *content, size_t size)
{
    struct trigger trigger;
    uint8_t again[TRIGGER_CONTENT_SIZE];
    if (!trigger_decode(&trigger, content, size, &(struct error){0}))
        return;
    trigger_encode(&trigger, again);
    require(memcmp(again + 3, content + 3, trigger.count * 4) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    struct decoded_pages decoded;
    pages_decode(&decoded, data[0], data + 1, size - 1);
    require(utf8_is_valid((const uint8_t *)decoded.text, strlen(decoded.text)));
    require(decoded.readable || decoded.faults.count > 0);
    check_round_trip(decoded.text,
                     &(struct page_options){.language = decoded.language,
                                            .max_pages = 1 + data[size - 1] % PAGES_MAX,
                                            .truncate = data[size - 1] & 0x10});
    decoded_pages_release(&decoded);
    check_trigger(data + 1, size - 1);
    return 0;
}
