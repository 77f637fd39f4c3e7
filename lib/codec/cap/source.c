#include "codec/cap/source.h"

#include <string.h>

#include "util/base/text.h"
#include "util/base/utf8.h"
#include "util/jsonl/record.h"

static json_t *base64(const struct buffer *content)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    struct buffer text = {0};
    for (size_t at = 0; at < content->length; at += 3) {
        size_t size = content->length - at < 3 ? content->length - at : 3;
        uint32_t bits = 0;
        for (size_t i = 0; i < size; i++)
            bits |= (uint32_t)content->data[at + i] << (16 - 8 * i);
        char group[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= size; i++)
            group[i] = digits[bits >> (18 - 6 * i) & 0x3f];
        buffer_add(&text, group, sizeof group);
    }
    json_t *value = json_stringn_nocheck(buffer_string(&text), text.length);
    buffer_release(&text);
    return value;
}

json_t *cap_source_new(const char *name, const struct buffer *content)
{
    json_t *source = json_object();
    record_set_string(source, "file", name);
    if (!content || content->length == 0)
        return source;
    if (utf8_is_valid(content->data, content->length) && !memchr(content->data, 0, content->length))
        json_object_set_new(source, "text",
                            json_stringn_nocheck((const char *)content->data, content->length));
    else
        json_object_set_new(source, "base64", base64(content));
    return source;
}
