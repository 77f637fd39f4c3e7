/* The table of geocodes and their cells, eNBs or tracking areas. */
#ifndef AREA_SELECT_CODE_TABLE_H
#define AREA_SELECT_CODE_TABLE_H

#include "area/select/geocode_index.h"

bool code_table_read(struct geocode_index *codes, const char *path, const char *encoding,
                     struct error *error);

#endif
