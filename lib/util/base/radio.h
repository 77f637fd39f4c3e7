/* The kinds of network: which radio a cell uses, and which kind of peer the CBC reaches it by. */
#ifndef UTIL_BASE_RADIO_H
#define UTIL_BASE_RADIO_H

#include <stdint.h>

/* A cell_id holds these numbers, so the ledger and the cell index store them. */
enum radio {
    RADIO_EUTRA = 0, /* LTE */
    RADIO_NR = 1,    /* 5G */
    RADIO_COUNT,
};

/* In the order of the words that `kind` takes in the configuration. */
enum peer_kind {
    PEER_MME,
    PEER_PWS_IWF, /* passes SBc-AP on to the AMFs of a 5G core */
    PEER_KIND_COUNT,
};

/* One of these follows each table, so that the compiler lists those that lack a row. */
#define ASSERT_ROW_PER_RADIO(table)                                                                \
    _Static_assert(sizeof(table) / sizeof *(table) == RADIO_COUNT,                                 \
                   #table " needs a row for each radio")
#define ASSERT_ROW_PER_PEER_KIND(table)                                                            \
    _Static_assert(sizeof(table) / sizeof *(table) == PEER_KIND_COUNT,                             \
                   #table " needs a row for each kind of peer")

enum {
    ECI_BITS = 28,
    NCI_BITS = 36,
    MACRO_ENB_BITS = 20,
    TAC_MAX_LTE = 0xffff,
    TAC_MAX_NR = 0xffffff,
};

/* The radio of the cells that such a peer is sent. */
enum radio peer_radio(enum peer_kind kind);

/* The width of a cell's number within its PLMN: the ECI or the NCI. */
unsigned radio_cell_bits(enum radio radio);

/* How many leading bits of that number name the eNB or gNB. */
unsigned radio_node_bits(enum radio radio, unsigned gnb_id_bits);

/* How many bits are left to number the cells of one node. */
unsigned radio_local_bits(enum radio radio, unsigned gnb_id_bits);

uint32_t radio_max_tac(enum radio radio);

#endif
