#include "util/jsonl/lines.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "util/base/text.h"

enum {
    READ_SIZE = 1 << 18
};

void lines_release(struct lines *lines)
{
    buffer_release(&lines->buffer);
    buffer_release(&lines->gathered);
}

static void drop_taken(struct lines *lines)
{
    struct buffer *buffer = &lines->buffer;
    if (lines->start == 0)
        return;
    buffer->length -= lines->start;
    memmove(buffer->data, buffer->data + lines->start, buffer->length);
    lines->searched -= lines->start;
    lines->start = 0;
}

/* Holds lines back until the first octets have shown the encoding. */
static bool settle_encoding(struct lines *lines, struct error *error)
{
    struct buffer *buffer = &lines->buffer;
    if (buffer->length < 3) {
        lines->started = lines->ended;
        return true;
    }
    if (buffer->data[0] >= 0xfe || !buffer->data[0] || !buffer->data[1]) {
        lines->started = lines->ended;
        return !lines->ended || text_decode(buffer, NULL, error);
    }
    if (memcmp(buffer->data, "\xef\xbb\xbf", 3) == 0)
        lines->start = lines->searched = 3;
    lines->started = true;
    return true;
}

bool lines_fill(struct lines *lines, struct error *error)
{
    drop_taken(lines);
    if (lines->buffer.length > LINE_MAX_BYTES)
        return fail(error, STATUS_INPUT, "line %zu is longer than the limit of %zu bytes",
                    lines->number + 1, LINE_MAX_BYTES);
    ssize_t got = read(lines->fd, buffer_room(&lines->buffer, READ_SIZE + 1), READ_SIZE);
    if (got < 0)
        return errno == EINTR || errno == EAGAIN ||
               fail(error, errno == EISDIR ? STATUS_USAGE : STATUS_SYSTEM, "cannot read it: %m");
    lines->buffer.length += (size_t)got;
    lines->ended = got == 0;
    return lines->started || settle_encoding(lines, error);
}

char *lines_take(struct lines *lines, size_t *length)
{
    struct buffer *buffer = &lines->buffer;
    while (lines->started && lines->start < buffer->length) {
        char *data = buffer_string(buffer), *line = data + lines->start;
        char *end = memchr(data + lines->searched, '\n', buffer->length - lines->searched);
        lines->searched = end ? (size_t)(end - data) + 1 : buffer->length;
        if (!end && !lines->ended)
            return NULL;
        lines->start = lines->searched;
        lines->number++;
        *length = (size_t)((end ? end : data + buffer->length) - line);
        if (*length > 0 && line[*length - 1] == '\r')
            --*length;
        line[*length] = '\0';
        if (strspn(line, " \t\r") < *length)
            return line;
    }
    return NULL;
}

bool input_await(int fd, int output)
{
    struct pollfd watched[] = {{.fd = fd, .events = POLLIN}, {.fd = output}};
    while (poll(watched, 2, -1) < 0 && errno == EINTR)
        continue;
    /* The input may have closed just after poll() looked at it, so it is polled again. */
    return watched[0].revents || !watched[1].revents || poll(watched, 1, 0) > 0;
}
