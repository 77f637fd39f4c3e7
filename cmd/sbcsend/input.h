/* Reads the input files a little at a time. They hold records, hex or raw PDUs. */
#ifndef SBCSEND_INPUT_H
#define SBCSEND_INPUT_H

#include "codec/sbcap/hex.h"
#include "common/tool.h"

enum input_form {
    FORM_UNKNOWN,
    FORM_RAW,
    FORM_TEXT, /* records or hex, but it is not yet known which */
    FORM_RECORDS,
    FORM_HEX,
};

struct input {
    char **paths; /* still to be opened; ends with NULL */
    record_handler *handle;
    void *context;

    const char *name;
    struct lines lines; /* its `fd` is the one to poll; -1 at the end of the last file */
    enum input_form form;
    bool verbatim; /* a .per file is sent even if it is broken */
    struct hex_reader hex;
};

/* Ends the tool unless every file can be read. With none, reads standard input. */
void input_open(struct input *input, char **paths, record_handler *handle, void *context);

/* Reads once. A PDU arrives as a record with `pdu`, and what cannot be read as a refused record. */
void input_read(struct input *input);

#endif
