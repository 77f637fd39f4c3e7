#include "util/csv/source.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "util/base/memory.h"

enum {
    READ_SIZE = 1 << 16,
    SIGNATURE_SIZE = 4,
};

void source_release(struct source *source)
{
    if (source->converting)
        iconv_close(source->converter);
    buffer_release(&source->raw);
    buffer_release(&source->text);
}

static bool read_more(struct source *source, struct error *error)
{
    ssize_t got;
    do
        got = read(source->fd, buffer_room(&source->raw, READ_SIZE), READ_SIZE);
    while (got < 0 && errno == EINTR);
    if (got < 0)
        return fail(error, STATUS_USAGE, "cannot read it: %m");
    source->raw.length += (size_t)got;
    source->offset += (uint64_t)got;
    source->ended = got == 0;
    return true;
}

static bool recognise(struct source *source, struct error *error)
{
    while (!source->ended && source->raw.length < SIGNATURE_SIZE)
        if (!read_more(source, error))
            return false;
    const uint8_t *data = source->raw.data;
    if (source->raw.length < SIGNATURE_SIZE)
        return true;
    if (memcmp(data, "\x1f\x8b", 2) == 0)
        return fail(error, STATUS_USAGE, "it is compressed; unpack it with gunzip");
    if (memcmp(data, "PK\3\4", 4) == 0 || memcmp(data, "\xd0\xcf\x11\xe0", 4) == 0)
        return fail(error, STATUS_USAGE, "it is a workbook or an archive; save the table as CSV");
    bool little = memcmp(data, "\xff\xfe", 2) == 0 || (data[0] && !data[1]);
    if (!little && memcmp(data, "\xfe\xff", 2) != 0 && (data[0] || !data[1]))
        return true;
    source->converter = iconv_open("UTF-8", little ? "UTF-16LE" : "UTF-16BE");
    source->converting = (intptr_t)source->converter != -1;
    return source->converting || fail(error, STATUS_SYSTEM, "cannot convert UTF-16: %m");
}

static void drop_front(struct buffer *buffer, size_t size)
{
    buffer->length -= size;
    if (size > 0)
        memmove(buffer->data, buffer->data + size, buffer->length);
}

static bool convert(struct source *source, struct error *error)
{
    size_t left = source->raw.length, room = 2 * left + 1;
    char *in = (char *)source->raw.data, *out = (char *)buffer_room(&source->text, room);
    bool valid = iconv(source->converter, &in, &left, &out, &room) != (size_t)-1 ||
                 (errno == EINVAL && !source->ended);
    source->text.length = (size_t)((uint8_t *)out - source->text.data);
    drop_front(&source->raw, source->raw.length - left);
    return valid || fail(error, STATUS_USAGE, "it is not valid UTF-16; save the file as UTF-8");
}

static bool fill(struct source *source, struct error *error)
{
    drop_front(&source->text, source->start);
    source->start = 0;
    if (source->text.length > SOURCE_MAX_LINE)
        return fail(error, STATUS_USAGE, "a line is longer than the limit of %d bytes",
                    SOURCE_MAX_LINE);
    if (source->offset == 0 ? !recognise(source, error) : !read_more(source, error))
        return false;
    if (source->converting)
        return convert(source, error);
    buffer_add(&source->text, source->raw.data, source->raw.length);
    source->raw.length = 0;
    return true;
}

/* Finds the length of the line at `start`, reading on as needed. */
static bool measure(struct source *source, size_t *length, struct error *error)
{
    for (*length = 0;;) {
        const char *line = buffer_string(&source->text) + source->start;
        *length += strcspn(line + *length, "\r\n");
        if (source->start + *length < source->text.length)
            return line[*length] ||
                   fail(error, STATUS_USAGE, "it holds zero bytes, so is no text; save it as CSV");
        if (source->ended)
            return true;
        if (!fill(source, error))
            return false;
    }
}

const char *source_line(struct source *source, size_t *length, struct error *error)
{
    while (measure(source, length, error) && source->start < source->text.length) {
        const char *line = (char *)source->text.data + source->start;
        char end = line[*length];
        bool second_half = source->after_return && *length == 0 && end == '\n';
        source->after_return = end == '\r';
        source->start += *length + (end != '\0');
        if (second_half)
            continue;
        source->number++;
        /* Files that were joined have a byte order mark on a later line too. */
        size_t mark = strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
        *length -= mark;
        return line + mark;
    }
    return NULL;
}
