#include "util/base/language.h"

#include <string.h>
#include <strings.h>

bool language_same(const char *a, const char *b)
{
    return a && b ? strcasecmp(a, b) == 0 : a == b;
}

bool language_akin(const char *a, const char *b)
{
    if (!a || !b)
        return a == b;
    size_t length = strcspn(a, "-_");
    return length == strcspn(b, "-_") && strncasecmp(a, b, length) == 0;
}
