/* A short list of row numbers. */
#ifndef UTIL_BASE_IDS_H
#define UTIL_BASE_IDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts out as {0}; the caller frees `items`. */
struct ids {
    int64_t *items;
    size_t count;
};

/* Appends the number, unless the list has it already. */
void ids_add(struct ids *ids, int64_t id);
bool ids_contain(const struct ids *ids, int64_t id);

#endif
