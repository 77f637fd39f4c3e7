/* Which cell a row of the table is. Private to lib/area/cells. */
#ifndef AREA_CELLS_IDENTITY_H
#define AREA_CELLS_IDENTITY_H

#include "area/cells/columns.h"
#include "util/config/config.h"

enum row_radio {
    ROW_UNSAID,
    ROW_LTE,
    ROW_NR,
    ROW_OTHER, /* 2G and 3G, which SBc-AP does not reach */
};

/* What the configuration adds to a table. */
struct naming {
    plmn_id *plmns; /* all that it names anywhere */
    size_t count;
    bool has_default; /* it names one only, or one only in [cbc]: plmns[0] */
    unsigned gnb_id_bits;
};

void naming_init(struct naming *naming, const struct config *config);
void naming_release(struct naming *naming);

bool identity_radio(const struct fields *fields, enum row_radio *radio);
bool identity_cell(const struct fields *fields, const struct naming *naming, enum row_radio radio,
                   cell_id *cell);

#endif
