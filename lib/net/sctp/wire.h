/* The layout and the checksum of SCTP packets (RFC 9260 section 3). */
#ifndef NET_SCTP_WIRE_H
#define NET_SCTP_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The common header: source port, destination port, verification tag, checksum. */
enum {
    COMMON_TAG_AT = 4,
    COMMON_CHECKSUM_AT = 8,
    COMMON_HEADER_SIZE = 12,
    CHUNK_HEADER_SIZE = 4, /* type, flags, length */
    DATA_HEADER_SIZE = 16, /* then TSN, stream, sequence number, payload protocol */
};

enum chunk_type {
    CHUNK_DATA = 0,
    CHUNK_INIT = 1,
    CHUNK_ABORT = 6,
    CHUNK_SHUTDOWN_ACK = 8,
    CHUNK_ERROR = 9,
    CHUNK_COOKIE_ECHO = 10,
    CHUNK_SHUTDOWN_COMPLETE = 14,
    CHUNK_I_DATA = 64, /* RFC 8260 */
};

enum {
    DATA_FLAG_LAST = 1,
    DATA_FLAG_FIRST = 2,
    ABORT_FLAG_TAG_REFLECTED = 1,
};

/* The packet must have at least its common header. */
void wire_set_checksum(uint8_t *packet, size_t size);

/* Whether the packet has a chunk and the right checksum. */
bool wire_is_valid(const uint8_t *packet, size_t size);

#endif
