#include "lab/inspect/check.h"

#include "lab/inspect/breach.h"

json_t *inspect_check(const struct observed_pdu *observed)
{
    const struct sbcap_pdu *pdu = observed->pdu;
    json_t *breaches = json_array();
    if (observed->capture && observed->capture->ppid != SBCAP_PPID) {
        uint32_t ppid = observed->capture->ppid;
        add_breach(breaches, "wrong_payload_protocol", NO_IE,
                   "the payload protocol identifier is %u, but should be %d%s", ppid, SBCAP_PPID,
                   ppid == (uint32_t)SBCAP_PPID << 24 ? " in network byte order" : "");
    }
    check_syntax(breaches, pdu);
    if (!pdu->fault && pdu->kind == SBCAP_INITIATING)
        check_warning(breaches, pdu);
    return breaches;
}
