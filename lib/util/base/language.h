/*
 * Language tags (RFC 5646), compared without regard to case. NULL means that there is no tag, and
 * matches only NULL.
 */
#ifndef UTIL_BASE_LANGUAGE_H
#define UTIL_BASE_LANGUAGE_H

#include <stdbool.h>

bool language_same(const char *a, const char *b);

/* Whether their primary subtags are the same, as in en-GB and en-US. */
bool language_akin(const char *a, const char *b);

#endif
