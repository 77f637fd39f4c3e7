/* A roster is a set of cells or tracking areas, by their places in the simulated network. */
#ifndef LAB_SIM_ROSTER_H
#define LAB_SIM_ROSTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts out as {0}. Whoever adds out of order sorts before the set is searched. */
struct roster {
    uint32_t *items;
    size_t count;
};

void roster_release(struct roster *set);
void roster_add(struct roster *set, uint32_t cell);

/* Also drops repeats. */
void roster_sort(struct roster *set);

/* The place of a cell in the set, or `count` where it is not in it. */
size_t roster_find(const struct roster *set, uint32_t cell);
bool roster_has(const struct roster *set, uint32_t cell);

#endif
