#include "net/pcap/packet.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <pcap/dlt.h>
#include <string.h>

#include "net/sctp/wire.h"
#include "util/base/memory.h"
#include "util/base/octets.h"

enum {
    NO_ETHERTYPE = -1,
    ETHERTYPE_SERVICE_VLAN = 0x88a8,
    ETHERTYPE_OLD_SERVICE_VLAN = 0x9100,
    VLAN_TAG_SIZE = 4,
    IPV4_MORE_FRAGMENTS = 0x2000,
    IPV4_OFFSET_MASK = 0x1fff,
    IPV6_EXTENSION_UNIT = 8,
    UDP_HEADER_SIZE = 8,
    UDP_PORT_FOR_SCTP = 9899,
};

static const struct link_layer {
    int type;
    unsigned header_size;
    int ethertype_at;
} link_layers[] = {
    {DLT_EN10MB, 14, 12},        {DLT_LINUX_SLL, 16, 14},     {DLT_LINUX_SLL2, 20, 0},
    {DLT_RAW, 0, NO_ETHERTYPE},  {DLT_IPV4, 0, NO_ETHERTYPE}, {DLT_IPV6, 0, NO_ETHERTYPE},
    {DLT_NULL, 4, NO_ETHERTYPE}, {DLT_LOOP, 4, NO_ETHERTYPE},
};

static const struct link_layer *find_link_layer(int type)
{
    for (size_t i = 0; i < COUNT_OF(link_layers); i++)
        if (link_layers[i].type == type)
            return &link_layers[i];
    return NULL;
}

bool link_type_is_known(int link_type)
{
    return find_link_layer(link_type) != NULL;
}

/* The next `size` octets, or NULL where they were not captured. */
static const uint8_t *take(struct capture_packet *packet, size_t size)
{
    const uint8_t *start = packet->captured.data;
    if (packet->captured.size < size)
        return NULL;
    packet->captured.data += size;
    packet->captured.size -= size;
    return start;
}

/* Applies a header's length field. What the frame holds beyond it is padding. */
static void limit(struct capture_packet *packet, size_t size)
{
    if (packet->captured.size > size)
        packet->captured.size = size;
    packet->missing = size - packet->captured.size;
}

static bool strip_link(struct capture_packet *packet, const struct link_layer *layer)
{
    const uint8_t *header = take(packet, layer->header_size);
    if (!header || layer->ethertype_at == NO_ETHERTYPE)
        return header != NULL;
    unsigned type = octets_get16(header + layer->ethertype_at);
    while (type == ETHERTYPE_VLAN || type == ETHERTYPE_SERVICE_VLAN ||
           type == ETHERTYPE_OLD_SERVICE_VLAN) {
        if (!(header = take(packet, VLAN_TAG_SIZE)))
            return false;
        type = octets_get16(header + 2);
    }
    return type == ETHERTYPE_IP || type == ETHERTYPE_IPV6;
}

static bool strip_ipv4(struct capture_packet *packet, struct ip_fragment *fragment)
{
    size_t header_size = (size_t)(packet->captured.data[0] & 0xf) * 4;
    const uint8_t *header = header_size < IPV4_HEADER_SIZE ? NULL : take(packet, header_size);
    if (!header)
        return false;
    /* The length is 0 if segmentation was offloaded to the network card. */
    size_t length = octets_get16(header + 2);
    if (length >= header_size)
        limit(packet, length - header_size);
    packet->protocol = header[9];
    memcpy(packet->captured.source.octets, header + 12, 4);
    memcpy(packet->captured.destination.octets, header + 16, 4);
    unsigned place = octets_get16(header + 6);
    *fragment = (struct ip_fragment){.present = place & (IPV4_MORE_FRAGMENTS | IPV4_OFFSET_MASK),
                                     .last = !(place & IPV4_MORE_FRAGMENTS),
                                     .id = octets_get16(header + 4),
                                     .offset = (place & IPV4_OFFSET_MASK) * 8};
    return true;
}

static bool strip_extensions(struct capture_packet *packet)
{
    while (packet->protocol == IPPROTO_HOPOPTS || packet->protocol == IPPROTO_ROUTING ||
           packet->protocol == IPPROTO_DSTOPTS || packet->protocol == IPPROTO_AH) {
        size_t unit = packet->protocol == IPPROTO_AH ? 4 : IPV6_EXTENSION_UNIT;
        const uint8_t *header = take(packet, IPV6_EXTENSION_UNIT);
        if (!header || !take(packet, header[1] * unit))
            return false;
        packet->protocol = header[0];
    }
    return true;
}

static bool strip_ipv6(struct capture_packet *packet, struct ip_fragment *fragment)
{
    const uint8_t *header = take(packet, IPV6_HEADER_SIZE);
    if (!header)
        return false;
    if (octets_get16(header + 4) > 0)
        limit(packet, octets_get16(header + 4));
    packet->protocol = header[6];
    packet->captured.source.ipv6 = packet->captured.destination.ipv6 = true;
    memcpy(packet->captured.source.octets, header + 8, 16);
    memcpy(packet->captured.destination.octets, header + 24, 16);
    if (!strip_extensions(packet))
        return false;
    if (packet->protocol != IPPROTO_FRAGMENT)
        return true;
    if (!(header = take(packet, IPV6_EXTENSION_UNIT)))
        return false;
    packet->protocol = header[0];
    *fragment = (struct ip_fragment){.present = true,
                                     .last = !(header[3] & 1),
                                     .id = octets_get32(header + 4),
                                     .offset = octets_get16(header + 2) & ~7u};
    return true;
}

bool strip_link_and_ip(struct capture_packet *packet, int link_type, struct ip_fragment *fragment)
{
    if (!strip_link(packet, find_link_layer(link_type)) || packet->captured.size == 0)
        return false;
    unsigned version = packet->captured.data[0] >> 4;
    return version == 4 ? strip_ipv4(packet, fragment)
                        : version == 6 && strip_ipv6(packet, fragment);
}

/*
 * Any UDP port may carry SCTP, so the checksum decides. If it is zero or the packet is cut short,
 * SBc-AP's port or payload protocol decides.
 */
static bool looks_like_sctp(const struct capture_packet *packet)
{
    const uint8_t *data = packet->captured.data, *chunk = data + COMMON_HEADER_SIZE;
    if (packet->missing == 0 && octets_get32(data + COMMON_CHECKSUM_AT) != 0)
        return wire_is_valid(data, packet->captured.size);
    return octets_get16(data) == SBCAP_PORT || octets_get16(data + 2) == SBCAP_PORT ||
           (packet->captured.size >= COMMON_HEADER_SIZE + DATA_HEADER_SIZE &&
            chunk[0] == CHUNK_DATA && octets_get32(chunk + 12) == SBCAP_PPID);
}

static bool strip_udp(struct capture_packet *packet)
{
    const uint8_t *header = take(packet, UDP_HEADER_SIZE);
    if (!header)
        return false;
    if (octets_get16(header + 4) >= UDP_HEADER_SIZE)
        limit(packet, octets_get16(header + 4) - (size_t)UDP_HEADER_SIZE);
    return octets_get16(header) == UDP_PORT_FOR_SCTP ||
           octets_get16(header + 2) == UDP_PORT_FOR_SCTP ||
           (packet->captured.size >= COMMON_HEADER_SIZE && looks_like_sctp(packet));
}

bool strip_to_sctp(struct capture_packet *packet)
{
    if (!strip_extensions(packet))
        return false;
    return packet->protocol == IPPROTO_UDP ? strip_udp(packet) : packet->protocol == IPPROTO_SCTP;
}
