/* PDUs in hex. One may take several lines, so only its own length says where it ends. */
#ifndef SBCSEND_HEX_H
#define SBCSEND_HEX_H

#include "base/buffer.h"

#define HEX_ADVICE "; to send a broken PDU, put it in a .per file"

/* Takes spaces, colons and 0x between octets. Fails too where the line goes beyond the PDU. */
bool hex_add_line(struct buffer *pdu, const char *line, size_t length, struct error *error);

bool hex_is_whole(const struct buffer *pdu);

#endif
