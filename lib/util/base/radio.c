#include "util/base/radio.h"

static const struct {
    unsigned cell_bits;
    unsigned node_bits; /* 0: the operator chooses */
    uint32_t max_tac;
} radios[] = {
    [RADIO_EUTRA] = {ECI_BITS, MACRO_ENB_BITS, TAC_MAX_LTE},
    [RADIO_NR] = {NCI_BITS, 0, TAC_MAX_NR},
};
ASSERT_ROW_PER_RADIO(radios);

enum radio peer_radio(enum peer_kind kind)
{
    static const enum radio served[] = {[PEER_MME] = RADIO_EUTRA, [PEER_PWS_IWF] = RADIO_NR};
    ASSERT_ROW_PER_PEER_KIND(served);
    return served[kind];
}

unsigned radio_cell_bits(enum radio radio)
{
    return radios[radio].cell_bits;
}

unsigned radio_node_bits(enum radio radio, unsigned gnb_id_bits)
{
    return radios[radio].node_bits ? radios[radio].node_bits : gnb_id_bits;
}

unsigned radio_local_bits(enum radio radio, unsigned gnb_id_bits)
{
    return radio_cell_bits(radio) - radio_node_bits(radio, gnb_id_bits);
}

uint32_t radio_max_tac(enum radio radio)
{
    return radios[radio].max_tac;
}
