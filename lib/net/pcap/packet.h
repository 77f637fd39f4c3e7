/* Strips the link, IP and UDP headers from a captured packet. Private to lib/net/pcap. */
#ifndef NET_PCAP_PACKET_H
#define NET_PCAP_PACKET_H

#include <string.h>

#include "net/pcap/capture.h"

enum {
    IPV4_HEADER_SIZE = 20,
    IPV6_HEADER_SIZE = 40,
};

struct capture_packet {
    struct capture_message captured; /* `data` and `size` cover what is not yet stripped */
    size_t missing;                  /* octets after that which were not captured */
    uint8_t protocol;                /* the IP protocol number of what `data` starts with */
};

/* Where an IP fragment belongs. */
struct ip_fragment {
    bool present;
    bool last;
    uint32_t id;
    uint32_t offset;
};

/* The strip functions return false for a packet that cannot hold SCTP. */
bool link_type_is_known(int link_type);
bool strip_link_and_ip(struct capture_packet *packet, int link_type, struct ip_fragment *fragment);

/* Strips what follows the IP or fragment header: further IPv6 headers, and UDP. */
bool strip_to_sctp(struct capture_packet *packet);

static inline size_t chunk_padded(size_t size)
{
    return (size + 3) & ~(size_t)3;
}

static inline uint64_t packet_hash_number(uint64_t hash, uint64_t number)
{
    hash = (hash ^ number) * UINT64_C(0x9e3779b97f4a7c15) + 1;
    return hash ^ hash >> 29;
}

static inline uint64_t packet_hash_octets(uint64_t hash, const uint8_t *data, size_t size)
{
    uint64_t word;
    for (; size >= sizeof word; data += sizeof word, size -= sizeof word) {
        memcpy(&word, data, sizeof word);
        hash = packet_hash_number(hash, word);
    }
    for (size_t i = 0; i < size; i++)
        hash = packet_hash_number(hash, data[i]);
    return hash;
}

static inline uint64_t packet_hash_address(uint64_t hash, const struct address *address)
{
    return packet_hash_number(packet_hash_octets(hash, address->octets, sizeof address->octets),
                              address->port);
}

#endif
