/* Cells named by their identity, that of their eNB or gNB, or their tracking area. */
#ifndef AREA_SELECT_REFERENCE_H
#define AREA_SELECT_REFERENCE_H

#include "area/cells/set.h"

enum reference_kind {
    REFERENCE_NONE,
    REFERENCE_ECGI,
    REFERENCE_NCGI,
    REFERENCE_ENB,
    REFERENCE_GNB,
    REFERENCE_TAI,
};

enum plmn_match {
    PLMN_EXACT,
    PLMN_LOOSE,   /* its MNC may have lost a leading zero */
    PLMN_OMITTED, /* none was given, so the table's only PLMN is meant */
};

struct cell_reference {
    enum reference_kind kind;
    enum plmn_match network;
    plmn_id plmn;
    uint64_t number;
};

/* For the name of a geocode or the heading of a column, in any case. */
enum reference_kind reference_kind(const char *name);

/* MCC-MNC-number, or the number alone. */
bool reference_parse(struct cell_reference *reference, enum reference_kind kind, const char *text);

/* Adds its cells, and says whether the table has any. */
bool reference_select(struct cell_reference reference, unsigned gnb_id_bits, struct cell_set *set);

#endif
