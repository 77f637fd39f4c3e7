#include "net/pcap/jigsaw.h"

#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"

struct piece {
    struct piece *next;
    size_t size;
    uint8_t data[];
};

static void remove_run(struct jigsaw *jigsaw, struct run *run)
{
    size_t later = --jigsaw->count - (size_t)(run - jigsaw->runs);
    memmove(run, run + 1, later * sizeof *run);
}

static void take_run(struct jigsaw *jigsaw, struct run *run, struct capture_message *out)
{
    jigsaw->joined.length = 0;
    for (struct piece *piece = run->head, *next; piece; piece = next) {
        next = piece->next;
        buffer_add(&jigsaw->joined, piece->data, piece->size);
        jigsaw->bytes -= sizeof *piece + piece->size;
        free(piece);
    }
    out->data = jigsaw->joined.data;
    out->size = jigsaw->joined.length;
    remove_run(jigsaw, run);
}

struct span jigsaw_drop_oldest(struct jigsaw *jigsaw, struct packet *packet)
{
    struct span span = jigsaw->runs[0].span;
    *packet = jigsaw->runs[0].packet;
    take_run(jigsaw, &jigsaw->runs[0], &packet->seen);
    return span;
}

void jigsaw_release(struct jigsaw *jigsaw)
{
    for (struct packet unwanted; jigsaw->count > 0;)
        jigsaw_drop_oldest(jigsaw, &unwanted);
    buffer_release(&jigsaw->joined);
}

bool jigsaw_is_full(const struct jigsaw *jigsaw)
{
    return jigsaw->count > JIGSAW_MAX_RUNS || jigsaw->bytes > JIGSAW_MAX_BYTES;
}

static bool adjoins(const struct span *before, const struct span *after)
{
    return before->end == after->start && !before->last && !after->first;
}

static bool covers(const struct span *span, uint32_t position)
{
    return position - span->start < span->end - span->start;
}

static struct run *start_run(struct jigsaw *jigsaw, struct span span, const struct packet *packet)
{
    size_t size = sizeof(struct piece) + packet->seen.size;
    struct piece *piece = memory_resize(NULL, 1, size);
    *piece = (struct piece){.size = packet->seen.size};
    memcpy(piece->data, packet->seen.data, piece->size);
    jigsaw->bytes += size;
    struct run *run = &jigsaw->runs[jigsaw->count++];
    *run = (struct run){span, *packet, piece, piece};
    return run;
}

/* Returns the joined run, which takes the place of the older of the two. */
static struct run *join(struct jigsaw *jigsaw, struct run *before, struct run *after)
{
    struct run joined = *before;
    joined.tail->next = after->head;
    joined.tail = after->tail;
    joined.span.end = after->span.end;
    joined.span.last = after->span.last;
    struct run *older = before < after ? before : after;
    *older = joined;
    remove_run(jigsaw, before < after ? after : before);
    return older;
}

bool jigsaw_add(struct jigsaw *jigsaw, struct span span, struct packet *packet)
{
    struct run *before = NULL, *after = NULL;
    for (struct run *other = jigsaw->runs; other < jigsaw->runs + jigsaw->count; other++) {
        if (other->span.whole != span.whole)
            continue;
        if (covers(&other->span, span.start))
            return false;
        if (adjoins(&other->span, &span))
            before = other;
        else if (adjoins(&span, &other->span))
            after = other;
    }
    struct run *run = start_run(jigsaw, span, packet);
    if (before)
        run = join(jigsaw, before, run);
    if (after)
        run = join(jigsaw, run, after);
    if (!run->span.first || !run->span.last)
        return false;
    packet->protocol = run->packet.protocol;
    packet->seen.ppid = run->packet.seen.ppid;
    take_run(jigsaw, run, &packet->seen);
    return true;
}
