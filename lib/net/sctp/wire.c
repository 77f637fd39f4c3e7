#include "net/sctp/wire.h"

#include <endian.h>
#include <string.h>

static const uint32_t CASTAGNOLI = 0x82f63b78;

/* table[n][x] is the CRC of x followed by n zero octets, so that four are taken in one step. */
static uint32_t table[4][256];

static void fill_table(void)
{
    for (uint32_t octet = 0; octet < 256; octet++) {
        uint32_t crc = octet;
        for (int bit = 0; bit < 32; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? CASTAGNOLI : 0);
            if (bit % 8 == 7)
                table[bit / 8][octet] = crc;
        }
    }
}

static uint32_t add_octets(uint32_t crc, const uint8_t *data, size_t size)
{
    for (uint32_t word; size >= sizeof word; data += sizeof word, size -= sizeof word) {
        memcpy(&word, data, sizeof word);
        crc ^= le32toh(word);
        crc = table[3][crc & 0xff] ^ table[2][crc >> 8 & 0xff] ^ table[1][crc >> 16 & 0xff] ^
              table[0][crc >> 24];
    }
    for (; size > 0; size--)
        crc = crc >> 8 ^ table[0][(crc ^ *data++) & 0xff];
    return crc;
}

/*
 * Returns the CRC32c in the byte order of the packet. The checksum field counts as zeros (RFC 9260
 * appendix A).
 */
static uint32_t checksum(const uint8_t *packet, size_t size)
{
    if (table[0][1] == 0)
        fill_table();
    uint8_t header[COMMON_HEADER_SIZE] = {0};
    memcpy(header, packet, COMMON_CHECKSUM_AT);
    uint32_t crc = add_octets(UINT32_MAX, header, sizeof header);
    return htole32(~add_octets(crc, packet + sizeof header, size - sizeof header));
}

void wire_set_checksum(uint8_t *packet, size_t size)
{
    uint32_t sum = checksum(packet, size);
    memcpy(packet + COMMON_CHECKSUM_AT, &sum, sizeof sum);
}

bool wire_is_valid(const uint8_t *packet, size_t size)
{
    if (size < COMMON_HEADER_SIZE + CHUNK_HEADER_SIZE)
        return false;
    uint32_t sum = checksum(packet, size);
    return memcmp(packet + COMMON_CHECKSUM_AT, &sum, sizeof sum) == 0;
}
