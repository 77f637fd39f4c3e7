#include "util/csv/text_file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "util/base/memory.h"

enum {
    READ_SIZE = 1 << 16,
    SIGNATURE_SIZE = 4,
};

void text_file_release(struct text_file *file)
{
    if (file->converting)
        iconv_close(file->converter);
    buffer_release(&file->raw);
    buffer_release(&file->text);
}

static bool read_more(struct text_file *file, struct error *error)
{
    ssize_t got;
    do
        got = read(file->fd, buffer_room(&file->raw, READ_SIZE), READ_SIZE);
    while (got < 0 && errno == EINTR);
    if (got < 0)
        return fail(error, STATUS_USAGE, "cannot read it: %m");
    file->raw.length += (size_t)got;
    file->offset += (uint64_t)got;
    file->ended = got == 0;
    return true;
}

static bool recognise(struct text_file *file, struct error *error)
{
    while (!file->ended && file->raw.length < SIGNATURE_SIZE)
        if (!read_more(file, error))
            return false;
    const uint8_t *data = file->raw.data;
    if (file->raw.length < SIGNATURE_SIZE)
        return true;
    if (memcmp(data, "\x1f\x8b", 2) == 0)
        return fail(error, STATUS_USAGE, "it is compressed; unpack it with gunzip");
    if (memcmp(data, "PK\3\4", 4) == 0 || memcmp(data, "\xd0\xcf\x11\xe0", 4) == 0)
        return fail(error, STATUS_USAGE, "it is a workbook or an archive; save the table as CSV");
    bool little = memcmp(data, "\xff\xfe", 2) == 0 || (data[0] && !data[1]);
    if (!little && memcmp(data, "\xfe\xff", 2) != 0 && (data[0] || !data[1]))
        return true;
    file->converter = iconv_open("UTF-8", little ? "UTF-16LE" : "UTF-16BE");
    file->converting = (intptr_t)file->converter != -1;
    return file->converting || fail(error, STATUS_SYSTEM, "cannot convert UTF-16: %m");
}

static void drop_front(struct buffer *buffer, size_t size)
{
    buffer->length -= size;
    if (size > 0)
        memmove(buffer->data, buffer->data + size, buffer->length);
}

static bool convert(struct text_file *file, struct error *error)
{
    size_t left = file->raw.length, room = 2 * left + 1;
    char *in = (char *)file->raw.data, *out = (char *)buffer_room(&file->text, room);
    bool valid = iconv(file->converter, &in, &left, &out, &room) != (size_t)-1 ||
                 (errno == EINVAL && !file->ended);
    file->text.length = (size_t)((uint8_t *)out - file->text.data);
    drop_front(&file->raw, file->raw.length - left);
    return valid || fail(error, STATUS_USAGE, "it is not valid UTF-16; save the file as UTF-8");
}

static bool fill(struct text_file *file, struct error *error)
{
    drop_front(&file->text, file->start);
    file->start = 0;
    if (file->text.length > TEXT_FILE_MAX_LINE)
        return fail(error, STATUS_USAGE, "a line is longer than the limit of %d bytes",
                    TEXT_FILE_MAX_LINE);
    if (file->offset == 0 ? !recognise(file, error) : !read_more(file, error))
        return false;
    if (file->converting)
        return convert(file, error);
    buffer_add(&file->text, file->raw.data, file->raw.length);
    file->raw.length = 0;
    return true;
}

/* Finds the length of the line at `start`, reading on as needed. */
static bool measure(struct text_file *file, size_t *length, struct error *error)
{
    for (*length = 0;;) {
        const char *line = buffer_string(&file->text) + file->start;
        *length += strcspn(line + *length, "\r\n");
        if (file->start + *length < file->text.length)
            return line[*length] ||
                   fail(error, STATUS_USAGE, "it holds zero bytes, so is no text; save it as CSV");
        if (file->ended)
            return true;
        if (!fill(file, error))
            return false;
    }
}

const char *text_file_line(struct text_file *file, size_t *length, struct error *error)
{
    while (measure(file, length, error) && file->start < file->text.length) {
        const char *line = (char *)file->text.data + file->start;
        char end = line[*length];
        bool second_half = file->after_return && *length == 0 && end == '\n';
        file->after_return = end == '\r';
        file->start += *length + (end != '\0');
        if (second_half)
            continue;
        file->number++;
        /* Files that were joined have a byte order mark on a later line too. */
        size_t mark = strncmp(line, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
        *length -= mark;
        return line + mark;
    }
    return NULL;
}
