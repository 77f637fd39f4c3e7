#include "lab/inspect/check.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/jsonl/record.h"

void add_breach(json_t *breaches, const char *code, int ie, const char *format, ...)
{
    char message[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    json_t *breach = json_pack("{ss}", "code", code);
    if (ie != NO_IE)
        record_set_integer(breach, "ie", ie);
    record_set_string(breach, "message", message);
    json_array_append_new(breaches, breach);
}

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
