/* One entry in the list that inspect_check() returns. */
#ifndef LAB_INSPECT_BREACH_H
#define LAB_INSPECT_BREACH_H

#include <jansson.h>

#include "util/base/error.h"

enum {
    NO_IE = -1
};

/* `code` is a stable name for scripts. `ie` is the id of the IE at fault, or NO_IE. */
void add_breach(json_t *breaches, const char *code, int ie, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
