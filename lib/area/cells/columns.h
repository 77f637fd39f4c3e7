/* What the columns of a cell table mean, and the values in them. Private to lib/area/cells. */
#ifndef AREA_CELLS_COLUMNS_H
#define AREA_CELLS_COLUMNS_H

#include "util/csv/reader.h"

enum column {
    COLUMN_RADIO,
    COLUMN_MCC,
    COLUMN_MNC,
    COLUMN_PLMN,
    COLUMN_TAC,
    COLUMN_ECGI,
    COLUMN_ECI,
    COLUMN_NCI,
    COLUMN_CELL, /* the whole identity, or its local part if there is a node column */
    COLUMN_LOCAL,
    COLUMN_ENB,
    COLUMN_GNB,
    COLUMN_LAT,
    COLUMN_LON,
    COLUMN_RADIUS,
    COLUMN_AZIMUTH,
    COLUMN_BEAMWIDTH,
    COLUMN_POLYGON,
    COLUMN_MME,
    COLUMN_UPDATED,
    COLUMN_KINDS,
};

/* Starts out as {0}. */
struct columns {
    size_t at[COLUMN_KINDS]; /* SIZE_MAX where there is none */
    struct strings headings;
    double radius_unit; /* metres */
    bool headless;      /* the table has no header, so its first row is data */
};

bool columns_is_header(const struct csv_row *row);
bool columns_read(struct columns *columns, const struct csv_row *header, struct error *error);
void columns_release(struct columns *columns);

/* Whether column number `at` was recognised. */
bool columns_use(const struct columns *columns, size_t at);

static inline bool columns_have(const struct columns *columns, enum column column)
{
    return columns->at[column] != SIZE_MAX;
}

/* One row, with the error that its faults go into. */
struct row_fields {
    const struct columns *columns;
    const struct csv_row *row;
    struct error *error;
};

/* "" where the table or the row has no such column. */
const char *field_text(const struct row_fields *fields, enum column column);

/* Whether an optional field has a value, and not a word for none such as NULL. */
bool field_given(const struct row_fields *fields, enum column column);

/* Fails, naming the column and its value. */
bool field_fault(const struct row_fields *fields, enum column column, const char *fault);

/* Decimal or 0x; a spreadsheet may have added .0, ,00 or thousands separators. */
bool field_integer(const struct row_fields *fields, enum column column, uint64_t maximum,
                   uint64_t *value);

/* With a decimal point or comma. */
bool field_number(const struct row_fields *fields, enum column column, double minimum,
                  double maximum, double *value);

#endif
