/* A set of cells or tracking areas, as sorted indexes into the simulated network. */
#ifndef LAB_SIM_INDEX_SET_H
#define LAB_SIM_INDEX_SET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts out as {0}. After adding items out of order, sort the set before searching it. */
struct index_set {
    uint32_t *items;
    size_t count;
};

void index_set_release(struct index_set *set);
void index_set_add(struct index_set *set, uint32_t cell);

/* Also drops repeats. */
void index_set_sort(struct index_set *set);

/* The place of a cell in the set, or `count` where it is not in it. */
size_t index_set_find(const struct index_set *set, uint32_t cell);
bool index_set_has(const struct index_set *set, uint32_t cell);

#endif
