#include "net/pcap/reader.h"

#include <errno.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "net/pcap/chunks.h"
#include "util/base/memory.h"
#include "util/base/octets.h"

enum {
    NANOSECONDS = 1000000000,
    STREAM_BUFFER_SIZE = 1 << 16,
    /* RFC 8200 section 4.5. After that the identification may stand for another datagram. */
    IP_REASSEMBLY_SECONDS = 60,
};

struct capture_reader {
    int fd;
    void (*await)(void *context);
    void *context;
    struct buffer start;
    size_t start_taken;
    char stream_buffer[STREAM_BUFFER_SIZE];

    pcap_t *pcap;
    bool ended;
    uint64_t frame;
    time_t now;
    struct reassembly datagrams;
    struct chunk_reader chunks;
};

bool capture_recognise(const uint8_t *start, size_t size)
{
    /* pcap in microseconds, in nanoseconds and as an old Linux patch wrote it; pcapng. */
    static const uint32_t magics[] = {0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34, 0x0a0d0d0a};
    for (size_t i = 0; size >= CAPTURE_MAGIC_SIZE && i < COUNT_OF(magics); i++)
        if (octets_get32(start) == magics[i] || __builtin_bswap32(octets_get32(start)) == magics[i])
            return true;
    return false;
}

static ssize_t read_stream(void *cookie, char *out, size_t size)
{
    struct capture_reader *reader = cookie;
    size_t left = reader->start.length - reader->start_taken;
    if (left > 0) {
        size = size < left ? size : left;
        memcpy(out, reader->start.data + reader->start_taken, size);
        reader->start_taken += size;
        return (ssize_t)size;
    }
    if (reader->await)
        reader->await(reader->context);
    while (reader->fd >= 0) {
        ssize_t got = read(reader->fd, out, size);
        if (got >= 0 || (errno != EINTR && errno != EAGAIN))
            return got;
        poll(&(struct pollfd){.fd = reader->fd, .events = POLLIN}, 1, -1);
    }
    return 0;
}

static bool open_stream(struct capture_reader *reader, struct error *error)
{
    FILE *stream = fopencookie(reader, "r", (cookie_io_functions_t){.read = read_stream});
    if (!stream)
        return fail(error, STATUS_SYSTEM, "cannot read the capture: %m");
    setvbuf(stream, reader->stream_buffer, _IOFBF, sizeof reader->stream_buffer);
    char reason[PCAP_ERRBUF_SIZE];
    reader->pcap =
        pcap_fopen_offline_with_tstamp_precision(stream, PCAP_TSTAMP_PRECISION_NANO, reason);
    if (!reader->pcap) {
        fclose(stream);
        return fail(error, STATUS_INPUT, "not a readable capture: %s", reason);
    }
    int type = pcap_datalink(reader->pcap);
    return link_type_is_known(type) ||
           fail(error, STATUS_INPUT,
                "the capture's link type is %s; capture Ethernet, Linux cooked or raw IP",
                pcap_datalink_val_to_description_or_dlt(type));
}

struct capture_reader *capture_open(int fd, const uint8_t *start, size_t size, struct error *error)
{
    struct capture_reader *reader = memory_zeroed(1, sizeof *reader);
    reader->fd = fd;
    buffer_add(&reader->start, start, size);
    if (open_stream(reader, error))
        return reader;
    capture_close(reader);
    return NULL;
}

void capture_before_read(struct capture_reader *reader, void (*await)(void *), void *context)
{
    reader->await = await;
    reader->context = context;
}

void capture_close(struct capture_reader *reader)
{
    if (!reader)
        return;
    if (reader->pcap)
        pcap_close(reader->pcap);
    chunks_release(&reader->chunks);
    reassembly_release(&reader->datagrams);
    buffer_release(&reader->start);
    free(reader);
}

/* A fragment that was cut leaves a gap, so its datagram is reported as incomplete in the end. */
static bool add_fragment(struct capture_reader *reader, struct capture_packet *packet,
                         const struct ip_fragment *fragment)
{
    const struct capture_message *captured = &packet->captured;
    uint64_t key =
        packet_hash_number(fragment->id, captured->source.ipv6 ? 0 : packet->protocol + 1u);
    struct fragment_span span = {
        .key = packet_hash_address(packet_hash_address(key, &captured->source),
                                   &captured->destination),
        .start = fragment->offset,
        .end = fragment->offset + (uint32_t)captured->size,
        .first = fragment->offset == 0,
        .last = fragment->last && packet->missing == 0,
    };
    return captured->size > 0 && reassembly_add(&reader->datagrams, span, packet);
}

static bool has_expired_datagram(const struct capture_reader *reader)
{
    const struct reassembly *datagrams = &reader->datagrams;
    return datagrams->count > 0 &&
           (reader->ended || reassembly_is_full(datagrams) ||
            difftime(reader->now, datagrams->runs[0].packet.captured.time.tv_sec) >
                IP_REASSEMBLY_SECONDS);
}

/* Drops the oldest incomplete datagram. If its start is there, that is read as a cut packet. */
static void give_up_datagram(struct capture_reader *reader)
{
    struct capture_packet packet;
    bool has_start = reassembly_drop_oldest(&reader->datagrams, &packet).first;
    packet.missing = UINT16_MAX;
    if (has_start && strip_to_sctp(&packet))
        chunks_start(&reader->chunks, &packet);
}

static void take_frame(struct capture_reader *reader, const struct pcap_pkthdr *header,
                       const uint8_t *data)
{
    struct capture_packet packet = {
        .captured = {.time = {header->ts.tv_sec,
                              (long)((uint32_t)header->ts.tv_usec % NANOSECONDS)},
                     .data = data,
                     .size = header->caplen,
                     .frame = ++reader->frame},
        .missing = header->len > header->caplen ? header->len - header->caplen : 0,
    };
    reader->now = header->ts.tv_sec;
    struct ip_fragment fragment = {0};
    if (strip_link_and_ip(&packet, pcap_datalink(reader->pcap), &fragment) &&
        (!fragment.present || add_fragment(reader, &packet, &fragment)) && strip_to_sctp(&packet))
        chunks_start(&reader->chunks, &packet);
}

static bool read_frame(struct capture_reader *reader, struct error *error)
{
    struct pcap_pkthdr *header;
    const uint8_t *data;
    int result = pcap_next_ex(reader->pcap, &header, &data);
    reader->ended = result != 1;
    if (!reader->ended)
        take_frame(reader, header, data);
    if (result != PCAP_ERROR)
        return true;
    const char *reason = pcap_geterr(reader->pcap);
    /* libpcap takes no interfaces that differ, as after mergecap, and no two of raw IP. */
    const char *remedy = strstr(reason, "the first interface")
                             ? "; convert it with editcap -F pcap, a file for each link type"
                             : "";
    return fail(error, STATUS_INPUT, "frame %ju: the capture cannot be read from here on: %s%s",
                (uintmax_t)reader->frame + 1, reason, remedy);
}

enum capture_result capture_read(struct capture_reader *reader, struct capture_message *message,
                                 struct error *error)
{
    *message = (struct capture_message){0};
    error->status = STATUS_DONE;
    for (;;) {
        enum capture_result result = chunks_next(&reader->chunks, message, error);
        if (result != CAPTURE_END)
            return result;
        if (has_expired_datagram(reader))
            give_up_datagram(reader);
        else if (reader->ended)
            return chunks_give_up(&reader->chunks, message, error);
        else if (!read_frame(reader, error))
            return CAPTURE_FAULT;
    }
}
