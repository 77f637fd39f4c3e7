/* What the operator's boundary files and code-to-cell table say that each geocode means. */
#ifndef AREA_SELECT_GAZETTEER_H
#define AREA_SELECT_GAZETTEER_H

#include <jansson.h>

#include "area/cells/stamp.h"
#include "area/select/reference.h"

enum {
    GAZETTEER_MAX_FILE = 256 << 20,
    GAZETTEER_MAX_MEANINGS = 32000000,
};

/* A boundary, or else cells. */
struct meaning {
    const json_t *geometry;
    const char *file;
    size_t feature; /* from 1 */
    struct reference cells;
    size_t next; /* of the same code, from 1; 0: none */
};

/* Starts out as {0}. */
struct gazetteer {
    json_t *documents;
    json_t *firsts; /* for each key its first meaning, from 1 */
    struct meaning *meanings;
    size_t count;
    struct stamp *stamps; /* of the files; NULL until they are read */
};

/* Reads the files, unless it has and they are unchanged. Borrows their names from `config`. */
bool gazetteer_refresh(struct gazetteer *gazetteer, const struct config *config,
                       struct error *error);
void gazetteer_release(struct gazetteer *gazetteer);

/* The meanings of a geocode; NULL where there are no more. */
const struct meaning *gazetteer_find(const struct gazetteer *gazetteer, const char *name,
                                     const char *value);
const struct meaning *gazetteer_next(const struct gazetteer *gazetteer,
                                     const struct meaning *meaning);

/* For the two readers below. A name of "" stands for any. */
void gazetteer_add(struct gazetteer *gazetteer, const char *name, const char *value,
                   struct meaning meaning);

bool boundaries_read(struct gazetteer *gazetteer, const char *path, struct error *error);
bool code_table_read(struct gazetteer *gazetteer, const char *path, const char *encoding,
                     struct error *error);

/* Adds the polygons of a boundary. Fails with STATUS_USAGE. */
bool boundary_shapes(const struct meaning *meaning, struct shapes *list, struct error *error);

/* Reads every boundary, as otherwise only those are read that an alert names. */
bool gazetteer_check(const struct gazetteer *gazetteer, struct error *error);

#endif
