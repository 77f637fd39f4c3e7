#include "net/pcap/chunks.h"

#include <string.h>

#include "net/sctp/wire.h"
#include "util/base/octets.h"

enum {
    I_DATA_HEADER_SIZE = 20,
    DATA_UNORDERED = 4,
};

/* A DATA or I-DATA chunk. */
struct data {
    struct packet payload;
    uint32_t tsn;
    struct span span;
};

void chunks_release(struct chunks *chunks)
{
    jigsaw_release(&chunks->fragments);
}

static void skip(struct packet *packet, size_t size)
{
    size_t captured = size < packet->seen.size ? size : packet->seen.size, rest = size - captured;
    packet->seen.data += captured;
    packet->seen.size -= captured;
    packet->missing -= rest < packet->missing ? rest : packet->missing;
}

void chunks_start(struct chunks *chunks, const struct packet *packet)
{
    struct capture_message *seen = &chunks->packet.seen;
    chunks->packet = *packet;
    chunks->headless = seen->size < PACKET_HEADER_SIZE;
    if (chunks->headless)
        return;
    seen->source.port = octets_get16(seen->data);
    seen->destination.port = octets_get16(seen->data + 2);
    /* Ports and tag, since a retransmission may take another path. Made-up packets have no tag. */
    chunks->flow = hash_octets(0, seen->data, PACKET_CHECKSUM_AT);
    if (octets_get32(seen->data + PACKET_TAG_AT) == 0)
        chunks->flow = hash_address(hash_address(chunks->flow, &seen->source), &seen->destination);
    skip(&chunks->packet, PACKET_HEADER_SIZE);
}

static bool on_our_port(const struct capture_message *seen)
{
    return seen->source.port == SBCAP_PORT || seen->destination.port == SBCAP_PORT;
}

/* The content counts too: tools that make captures up may give every chunk the same TSN. */
static bool is_repeat(struct chunks *chunks, const struct data *data)
{
    const struct capture_message *seen = &data->payload.seen;
    uint64_t print = hash_octets(hash_number(chunks->flow, data->tsn), seen->data, seen->size);
    uint64_t *row = chunks->history[print % HISTORY_ROWS];
    for (size_t i = 0; i < HISTORY_WAYS; i++)
        if (row[i] == print)
            return true;
    memmove(row + 1, row, (HISTORY_WAYS - 1) * sizeof *row);
    row[0] = print;
    return false;
}

/* Fragments of DATA have adjacent TSNs; those of I-DATA are numbered within their message. */
static void read_header(const struct chunks *chunks, const uint8_t *chunk, struct data *data)
{
    bool first = chunk[1] & DATA_FIRST;
    uint64_t whole = chunks->flow;
    uint32_t position = data->tsn = octets_get32(chunk + 4);
    data->payload.seen.ppid = octets_get32(chunk + 12);
    if (chunk[0] == CHUNK_I_DATA) {
        whole = hash_octets(hash_number(whole, chunk[1] & DATA_UNORDERED), chunk + 8, 8);
        position = first ? 0 : octets_get32(chunk + 16);
        data->payload.seen.ppid = first ? octets_get32(chunk + 16) : 0;
    }
    data->span = (struct span){whole, position, position + 1, first, chunk[1] & DATA_LAST};
}

static bool is_ours(const struct capture_message *seen)
{
    return on_our_port(seen) || seen->ppid == SBCAP_PPID;
}

static enum capture_result report(struct capture_message *message, const struct packet *packet,
                                  bool has_start, struct error *error)
{
    *message = packet->seen;
    if (!has_start)
        message->size = 0;
    error_prefix(error, "frame %ju", (uintmax_t)message->frame);
    return CAPTURE_FAULT;
}

/* CAPTURE_END where the chunk yields nothing. */
static enum capture_result take_data(struct chunks *chunks, struct data *data, bool ppid_known,
                                     struct capture_message *message, struct error *error)
{
    struct packet *payload = &data->payload;
    bool ours = is_ours(&payload->seen);
    if (!ours && (ppid_known || payload->missing > 0))
        return CAPTURE_END;
    if (payload->missing > 0) {
        error_set(error, STATUS_INPUT,
                  "only %zu of the %zu octets of a DATA chunk are there; capture whole packets",
                  payload->seen.size, payload->seen.size + payload->missing);
        return report(message, payload, data->span.first, error);
    }
    bool whole = data->span.first && data->span.last;
    if (is_repeat(chunks, data) || (!whole && !jigsaw_add(&chunks->fragments, data->span, payload)))
        return CAPTURE_END;
    *message = payload->seen;
    return CAPTURE_MESSAGE;
}

/* Nothing more can be read of this packet. */
static enum capture_result abandon(struct chunks *chunks, bool cut, struct capture_message *message,
                                   struct error *error)
{
    struct packet *packet = &chunks->packet;
    bool matters = chunks->headless || on_our_port(&packet->seen);
    chunks->headless = false;
    packet->seen.size = packet->missing = 0;
    if (!matters)
        return CAPTURE_END;
    error_set(error, STATUS_INPUT, "%s",
              cut ? "an SCTP packet is cut short; capture whole packets"
                  : "an SCTP chunk has an impossible length");
    return report(message, packet, false, error);
}

static enum capture_result take_chunk(struct chunks *chunks, struct capture_message *message,
                                      struct error *error)
{
    struct packet *packet = &chunks->packet;
    const uint8_t *chunk = packet->seen.data;
    if (chunks->headless || packet->seen.size < CHUNK_HEADER_SIZE)
        return abandon(chunks, true, message, error);
    size_t length = octets_get16(chunk + 2);
    size_t header = chunk[0] == CHUNK_DATA     ? DATA_HEADER_SIZE
                    : chunk[0] == CHUNK_I_DATA ? I_DATA_HEADER_SIZE
                                               : CHUNK_HEADER_SIZE;
    if (length < header || packet->seen.size < header)
        return abandon(chunks, length >= header, message, error);
    struct data data = {.payload = *packet};
    if (length <= packet->seen.size)
        data.payload.seen.size = length;
    data.payload.missing = length - data.payload.seen.size;
    skip(&data.payload, header);
    skip(packet, chunk_padded(length));
    if (header == CHUNK_HEADER_SIZE || length == header)
        return CAPTURE_END;
    read_header(chunks, chunk, &data);
    return take_data(chunks, &data, chunk[0] == CHUNK_DATA || data.span.first, message, error);
}

/* CAPTURE_END where the run turns out not to be SBc-AP. */
static enum capture_result drop_run(struct chunks *chunks, struct capture_message *message,
                                    struct error *error)
{
    struct packet run;
    struct span span = jigsaw_drop_oldest(&chunks->fragments, &run);
    if (!is_ours(&run.seen))
        return CAPTURE_END;
    error_set(error, STATUS_INPUT, "%zu octets of a message are there, but not the fragment %s",
              run.seen.size, span.first ? "after them" : "before them");
    return report(message, &run, span.first, error);
}

enum capture_result chunks_next(struct chunks *chunks, struct capture_message *message,
                                struct error *error)
{
    const struct packet *packet = &chunks->packet;
    enum capture_result result = CAPTURE_END;
    while (result == CAPTURE_END) {
        if (jigsaw_is_full(&chunks->fragments))
            result = drop_run(chunks, message, error);
        else if (chunks->headless || packet->seen.size + packet->missing >= CHUNK_HEADER_SIZE)
            result = take_chunk(chunks, message, error);
        else
            break;
    }
    return result;
}

enum capture_result chunks_give_up(struct chunks *chunks, struct capture_message *message,
                                   struct error *error)
{
    while (chunks->fragments.count > 0)
        if (drop_run(chunks, message, error) == CAPTURE_FAULT)
            return CAPTURE_FAULT;
    return CAPTURE_END;
}
