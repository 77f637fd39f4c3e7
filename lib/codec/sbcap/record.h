/* The parts of a record that describe a decoded PDU. */
#ifndef CODEC_SBCAP_RECORD_H
#define CODEC_SBCAP_RECORD_H

#include "codec/sbcap/pdu.h"

/* sbcap_decode() for a PDU that is already decoded. */
bool sbcap_pdu_describe(const struct sbcap_pdu *pdu, json_t *record);

/* What clause 4.5 asks of the receiver, as `fault`; the caller owns it. NULL: nothing. */
json_t *sbcap_pdu_fault(const struct sbcap_pdu *pdu);

#endif
