/* An SCTP user message as a capture holds it. */
#ifndef NET_PCAP_CAPTURE_H
#define NET_PCAP_CAPTURE_H

#include <stddef.h>
#include <time.h>

#include "codec/sbcap/port.h"
#include "util/base/address.h"

struct capture_message {
    struct timespec time;
    struct address source; /* both with SCTP's ports, also over UDP */
    struct address destination;
    uint32_t ppid;
    const uint8_t *data;
    size_t size;
    uint64_t frame; /* when read: the packet that completed it, from 1 as in Wireshark */
};

#endif
