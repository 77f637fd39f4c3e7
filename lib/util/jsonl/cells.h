/* Lists of cells in records. */
#ifndef UTIL_JSONL_CELLS_H
#define UTIL_JSONL_CELLS_H

#include <jansson.h>

#include "util/base/ident.h"

/* Adds the cells of a JSON list. False if one was no cell; the others are still added. */
bool cell_ids_read(struct cell_ids *set, const json_t *list, bool nr);

/* The caller owns the list. */
json_t *cell_list_new(const cell_id *ids, size_t count);

#endif
