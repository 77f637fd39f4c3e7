/* INI files, for the configuration and the profiles. */
#ifndef UTIL_BASE_INI_H
#define UTIL_BASE_INI_H

#include "util/base/error.h"

enum {
    INI_MAX_FILE = 1 << 20
};

/*
 * Called once for each section, with a NULL key and value, and then for each of its keys. The file
 * and line are put before any error that it sets.
 */
typedef bool ini_visitor(void *context, const char *section, const char *key, const char *value,
                         struct error *error);

/* Takes UTF-8 or UTF-16, any line end, and indented lines. Fails with STATUS_USAGE. */
bool ini_read(const char *path, ini_visitor *visit, void *context, struct error *error);

#endif
