/*
 * Writes rejections to the audit log. A thread does the writing, so that the server never waits for
 * the ledger.
 *
 * Similar rejections are counted in one event. Above a certain rate, further events leave out the
 * address and the fingerprint, and are written once a minute. A flood thus takes little room, and
 * the counts stay exact.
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
    json_t *detailed; /* events with an address, keyed by what makes them similar */
    /* Events above the rate, without an address. */
    json_t *summed;
    int64_t detailed_due_ms;
    int64_t summed_due_ms;

    json_t *batch; /* events that are being written, or whose writing failed */
    bool writing;
    pthread_t writer;
    struct error failure;
    bool failing;
};

void http_audit_open(struct http_audit *audit, const char *state_directory);

/* Takes over `event`. Similar events have the same `code`, `address`, `cbe` and `fingerprint`. */
void http_audit_add(struct http_audit *audit, json_t *event);

/* Call this often. False on the first of a series of failed writes; the write is retried. */
bool http_audit_advance(struct http_audit *audit, struct error *error);

/* Writes the remaining events, and waits until that is done. */
bool http_audit_close(struct http_audit *audit, struct error *error);

#endif
