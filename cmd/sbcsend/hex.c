#include "sbcsend/hex.h"

#include <string.h>

#include "link/link.h"

enum {
    FRAME_SIZE = 3, /* kind, procedure code, criticality */
    FRAGMENT_UNIT = 16384,
};

/* By the lengths of X.691 clause 11.9. More than `pdu` holds, where that is not all of it. */
static size_t whole_size(const struct buffer *pdu)
{
    size_t at = FRAME_SIZE;
    while (at < pdu->length && pdu->data[at] >= 0xc0)
        at += 1 + (size_t)(pdu->data[at] & 0x3f) * FRAGMENT_UNIT;
    if (at < pdu->length && pdu->data[at] < 0x80)
        return at + 1 + pdu->data[at];
    if (at + 1 < pdu->length)
        return at + 2 + ((size_t)(pdu->data[at] & 0x3f) << 8 | pdu->data[at + 1]);
    return at + 2;
}

bool hex_is_whole(const struct buffer *pdu)
{
    return whole_size(pdu) == pdu->length;
}

bool hex_add_line(struct buffer *pdu, const char *line, size_t length, struct error *error)
{
    static const char separators[] = " \t\r:,";
    for (size_t at = 0, size; (at += strspn(line + at, separators)) < length; at += size) {
        if (strncasecmp(line + at, "0x", 2) == 0)
            at += 2;
        size = strcspn(line + at, separators);
        if (size == 0 || !buffer_add_unhex(pdu, line + at, size))
            return fail(error, STATUS_INPUT, "column %zu: expected pairs of hex digits", at + 1);
    }
    if (pdu->length > LINK_MAX_MESSAGE)
        return fail(error, STATUS_INPUT, "larger than the limit of %d octets", LINK_MAX_MESSAGE);
    if (pdu->length > 0 && (pdu->data[0] & ~0x60) != 0)
        return fail(error, STATUS_INPUT, "no SBc-AP PDU starts with %02x" HEX_ADVICE, pdu->data[0]);
    return whole_size(pdu) >= pdu->length ||
           fail(error, STATUS_INPUT, "%zu octets follow the end of the PDU" HEX_ADVICE,
                pdu->length - whole_size(pdu));
}
