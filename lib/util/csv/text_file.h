/* The lines of a text file of any size, with any line end, UTF-16 turned into UTF-8. */
#ifndef UTIL_CSV_TEXT_FILE_H
#define UTIL_CSV_TEXT_FILE_H

#include <iconv.h>

#include "util/base/buffer.h"

enum {
    TEXT_FILE_MAX_LINE = 16 << 20
};

/* Starts out as {.fd = FD}. */
struct text_file {
    int fd;
    uint64_t offset; /* octets read so far */
    size_t number;   /* of the line last taken, from 1 */
    bool ended;
    bool converting;
    iconv_t converter;
    struct buffer raw; /* not yet converted */
    struct buffer text;
    size_t start;
    bool after_return;
};

/* Leaves the descriptor open. */
void text_file_release(struct text_file *file);

/*
 * The next line without its line end, valid until the next call. NULL at the end of the file, and
 * on failure with `error` set.
 */
const char *text_file_line(struct text_file *file, size_t *length, struct error *error);

#endif
