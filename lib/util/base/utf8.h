/* Checking UTF-8. Nothing here fails or allocates, so error.c can use it. */
#ifndef UTIL_BASE_UTF8_H
#define UTIL_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Decodes the first character. Returns its size, or 0 where it is not valid. `size` is above 0. */
size_t utf8_decode(const uint8_t *data, size_t size, uint32_t *code);

/* How many octets from the start are valid. */
size_t utf8_valid_prefix(const uint8_t *data, size_t size);

bool utf8_is_valid(const uint8_t *data, size_t size);

/* Turns every octet that is not part of valid UTF-8 into '?'. */
void utf8_sanitize(char *text);

#endif
