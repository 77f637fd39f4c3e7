/* Gives an intent its cells, by the rules for areas; cbctools-records(7) describes the members. */
#ifndef AREA_SELECT_PLACEMENT_H
#define AREA_SELECT_PLACEMENT_H

#include "area/select/selection.h"

enum {
    PLACEMENT_MAX_INFOS = 1000
};

/* Serves any number of records, and follows changes of the files between them. */
struct selector {
    struct selection_sources sources; /* only `config` is set at first */
    struct cells_options options;
    bool keep_table; /* once open, it is not opened again */
};

void selector_release(struct selector *selector);

/* Makes `sources.cells` the table as it is now. */
bool selector_open(struct selector *selector, struct error *error);

/* The result for one or more infos that have the same areas. */
struct placement {
    const json_t *info; /* the first of them */
    size_t number;      /* its place, from 1 */
    struct selection selection;
    struct error failure;
    struct buffer
        groups; /* as JSON text: a tree of so many strings would cost more than the rest */
    bool everywhere;
};

/* Starts out as {0}; borrows the record and the open table. */
struct placements {
    struct placement *items;
    size_t count;
    struct placement **of_info; /* NULL for an info without areas */
};

void placements_release(struct placements *placements);

/*
 * Adds all to a record but its groups, which placements_write() puts in. Leaves alone a record
 * that is no start, update or stop. Where it is to be refused, returns the code for that, else
 * NULL.
 */
const char *placements_make(struct selector *selector, json_t *record,
                            struct placements *placements, struct error *error);

/* Hands the record's line to `write`, in parts. */
void placements_write(const struct placements *placements, json_t *record,
                      void (*write)(const void *data, size_t size));

/* Adds the groups of a set as JSON. Returns a problem for the cells without an MME, or NULL. */
json_t *groups_add_json(struct buffer *out, const struct cell_set *set);

#endif
