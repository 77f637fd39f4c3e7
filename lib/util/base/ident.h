/* Networks, tracking areas and cells as numbers, and their text form: 001-01, 001-01-7. */
#ifndef UTIL_BASE_IDENT_H
#define UTIL_BASE_IDENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "util/base/radio.h"

/* MCC << 11 | (the MNC has three digits) << 10 | MNC. 01 and 001 are different networks. */
typedef uint32_t plmn_id;

/*
 * Radio << 60 | PLMN << 36 | number. In this order the cells of one eNB or gNB stand together.
 * The ledger and the cell index store these values.
 */
typedef uint64_t cell_id;

enum {
    CELL_RADIO_AT = 60,
    CELL_RADIO_BITS = 1,
    TAC_NONE = 0x1000000, /* the cell table gives no TAC */
    IDENT_TEXT_SIZE = 32,
};

_Static_assert(RADIO_COUNT <= 1 << CELL_RADIO_BITS, "a cell_id needs more bits for its radio");

static inline plmn_id plmn_make(unsigned mcc, unsigned mnc, bool three_digit_mnc)
{
    return mcc << 11 | (unsigned)three_digit_mnc << 10 | mnc;
}

static inline cell_id cell_make(plmn_id plmn, uint64_t number, enum radio radio)
{
    return (uint64_t)radio << CELL_RADIO_AT | (uint64_t)plmn << NCI_BITS | number;
}

static inline enum radio cell_radio(cell_id cell)
{
    return (enum radio)(cell >> CELL_RADIO_AT & ((1U << CELL_RADIO_BITS) - 1));
}

static inline plmn_id cell_plmn(cell_id cell)
{
    return cell >> NCI_BITS & 0xffffff;
}

static inline uint64_t cell_number(cell_id cell)
{
    return cell & ((UINT64_C(1) << NCI_BITS) - 1);
}

/* Starts out as {0}; the caller frees `ids`. */
struct cell_ids {
    cell_id *ids;
    size_t count;
};

void cell_ids_add(struct cell_ids *set, cell_id id);

/* Sorts cells or other numbers, drops repeats, and returns how many are left. */
size_t sort_unique(uint64_t *numbers, size_t count);

bool plmn_parse(const char *text, plmn_id *plmn);

/* A TAI or a cell: MCC-MNC-number. */
bool ident_parse(const char *text, uint64_t maximum, plmn_id *plmn, uint64_t *number);
bool cell_parse(const char *text, enum radio radio, cell_id *cell);

/* These end the text with a NUL and return its length. */
size_t plmn_format(char out[IDENT_TEXT_SIZE], plmn_id plmn);
size_t ident_format(char out[IDENT_TEXT_SIZE], plmn_id plmn, uint64_t number);
size_t cell_format(char out[IDENT_TEXT_SIZE], cell_id cell);

#endif
