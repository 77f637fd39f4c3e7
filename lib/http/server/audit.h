/*
 * Turn-aways, on their way into the audit log. A thread writes them, so the door never waits for
 * the ledger. Like ones are counted in one event, and beyond an allowance they lose their address
 * and are written once a minute: a flood takes little room, and the counts stay true.
 */
#ifndef HTTP_SERVER_AUDIT_H
#define HTTP_SERVER_AUDIT_H

#include <jansson.h>
#include <pthread.h>

#include "http/server/token_bucket.h"
#include "util/base/error.h"

/* Starts out as {0}. */
struct http_audit {
    char *state;
    struct token_bucket bucket;
    json_t *detailed; /* events, by what makes them alike */
    json_t *summed;
    int64_t detailed_due_ms;
    int64_t summed_due_ms;

    json_t *batch; /* events that the writer has, or has failed to write */
    bool writing;
    pthread_t writer;
    struct error failure;
    bool failing;
};

void http_audit_open(struct http_audit *audit, const char *state_directory);

/* Takes over an event. Alike are those with the same `code`, `address`, `cbe` and `fingerprint`. */
void http_audit_add(struct http_audit *audit, json_t *event);

/* To be called often. False when writing begins to fail; it is tried again. */
bool http_audit_advance(struct http_audit *audit, struct error *error);

/* Writes what is left, and waits for that. */
bool http_audit_close(struct http_audit *audit, struct error *error);

#endif
