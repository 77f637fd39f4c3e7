/* Breaches of the standards in a PDU. */
#ifndef LAB_INSPECT_CHECK_H
#define LAB_INSPECT_CHECK_H

#include "lab/inspect/inspect.h"

/* A list of `code`, `message` and, where one is at fault, `ie`; the caller owns it. */
json_t *inspect_check(const struct observed_pdu *observed);

/* Its parts: the frame and the fields (TS 29.168), and what a request asks for (TS 23.041). */
void check_syntax(json_t *breaches, const struct sbcap_pdu *pdu);
void check_warning(json_t *breaches, const struct sbcap_pdu *pdu);

#endif
