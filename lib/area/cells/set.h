/* Sets of the cells of one open table: filled by place or by name, and read in groups. */
#ifndef AREA_CELLS_SET_H
#define AREA_CELLS_SET_H

#include "area/cells/cells.h"
#include "area/geo/shape.h"

/* A bit for each cell, by rank: its place in the order of tracking area, then cell_id. */
struct cell_set {
    struct cells *cells; /* borrowed */
    uint64_t *bits;
    size_t count;
    bool *taken; /* the boxes of the index whose cells are all in the set */
};

void cell_set_init(struct cell_set *set, struct cells *cells);
void cell_set_release(struct cell_set *set);

/* Each adds cells, and says whether it found any, be they new to the set or not. */
bool cell_set_add_shape(struct cell_set *set, const struct shape *shape);
bool cell_set_add_ids(struct cell_set *set, cell_id first, cell_id last);
bool cell_set_add_tai(struct cell_set *set, plmn_id plmn, uint32_t tac);

/* The first rank in the set from `rank` on; cells_count() where there is none. */
size_t cell_set_next(const struct cell_set *set, size_t rank);

/* The cells of the set from rank `first` to before `end`. */
struct cell_group {
    const char *mme; /* NULL: none serves them. Without a configured MME, as the table names it */
    plmn_id plmn;
    uint32_t tac;
    enum radio radio;
    size_t first, end;
};

/* In the order of the MMEs' names, the unserved last. The caller frees the list. */
struct cell_group *cell_set_groups(const struct cell_set *set, size_t *count);

bool cells_rank_of(struct cells *cells, cell_id id, size_t *rank);
cell_id cells_id_at_rank(struct cells *cells, size_t rank);

/* The place of a cell. Where the table has its coverage, that is added to `polygons`, if given. */
struct sector cells_coverage(struct cells *cells, size_t rank, struct shapes *polygons);

/* The only network of the table; false where it has several. */
bool cells_only_plmn(struct cells *cells, plmn_id *plmn);

#endif
