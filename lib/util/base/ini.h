/* INI files, for the configuration and the profiles. */
#ifndef UTIL_BASE_INI_H
#define UTIL_BASE_INI_H

#include "util/base/error.h"

enum {
    INI_MAX_FILE = 1 << 20
};

/*
 * Called for each section, with a NULL key and value, and for each of its keys. What it puts in
 * `error` gets the file and line before it.
 */
typedef bool ini_visitor(void *context, const char *section, const char *key, const char *value,
                         struct error *error);

/* Takes UTF-8 or UTF-16, any line end, and indented lines. Fails with STATUS_USAGE. */
bool ini_read(const char *path, ini_visitor *visit, void *context, struct error *error);

#endif
