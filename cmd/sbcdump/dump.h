/* sbcdump's two halves: input.c finds the PDUs, and output.c shows them. */
#ifndef SBCDUMP_DUMP_H
#define SBCDUMP_DUMP_H

#include "lab/inspect/flow.h"

enum form {
    FORM_ANY,
    FORM_RAW,
    FORM_HEX,
    FORM_JSON,
    FORM_CAPTURE,
};

enum view {
    VIEW_NONE,
    VIEW_TABLE,
    VIEW_JSON,
    VIEW_EXPLAIN,
    VIEW_FLOW,
};

struct dump {
    enum form form;
    enum view view;
    bool check;
    struct printout printout;
    struct flow flow;
    int64_t last_seen_ms; /* when the flow got its last PDU */
    struct sbcap_pdu pdu;
    size_t count;
};

/* A PDU as the input has it. */
struct item {
    const uint8_t *data;
    size_t size;
    const char *place; /* the file; for a record, with its line */
    size_t line;       /* of hex, or 0 */
    const struct capture_message *capture;
    json_t *record;
};

/* "-" is standard input. */
void dump_file(struct dump *dump, const char *path);

void dump_pdu(struct dump *dump, const struct item *item);

/* A record_handler; `context` is the dump. */
void dump_record(void *context, json_t *record, const char *place);

/* Writes what has been shown so far; due before waiting for input, and before a diagnostic. */
void dump_flush(struct dump *dump);

/* Ends the output, and releases the dump. */
void dump_finish(struct dump *dump);

#endif
