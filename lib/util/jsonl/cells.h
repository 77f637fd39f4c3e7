/* Lists of cells in records. */
#ifndef UTIL_JSONL_CELLS_H
#define UTIL_JSONL_CELLS_H

#include <jansson.h>

#include "util/base/ident.h"

/* The radio of a group of cells: NR where its member `nr` is true. */
enum radio record_radio(const json_t *group);

/* Adds the cells of a JSON list. False if one was no cell; the others are still added. */
bool cell_ids_read(struct cell_ids *set, const json_t *list, enum radio radio);

/* The caller owns the list. */
json_t *cell_list_new(const cell_id *ids, size_t count);

#endif
