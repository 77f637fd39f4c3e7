#include "util/base/utf8.h"

#include <string.h>

size_t utf8_decode(const uint8_t *data, size_t size, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = data[0];
    if (data[0] < 0x80)
        return 1;
    size_t length = data[0] >= 0xf0 ? 4 : data[0] >= 0xe0 ? 3 : 2;
    if (data[0] < 0xc0 || data[0] > 0xf4 || length > size)
        return 0;
    *code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((data[i] & 0xc0) != 0x80)
            return 0;
        *code = *code << 6 | (data[i] & 0x3fU);
    }
    bool surrogate = *code >= 0xd800 && *code <= 0xdfff;
    return *code < least[length] || *code > 0x10ffff || surrogate ? 0 : length;
}

size_t utf8_valid_prefix(const uint8_t *data, size_t size)
{
    size_t at = 0;
    for (uint32_t code; at < size;) {
        size_t length = data[at] < 0x80 ? 1 : utf8_decode(data + at, size - at, &code);
        if (length == 0)
            break;
        at += length;
    }
    return at;
}

bool utf8_is_valid(const uint8_t *data, size_t size)
{
    return utf8_valid_prefix(data, size) == size;
}

void utf8_sanitize(char *text)
{
    size_t size = strlen(text);
    for (size_t at = 0; (at += utf8_valid_prefix((uint8_t *)text + at, size - at)) < size;)
        text[at] = '?';
}
