/* Chooses the HTTP status code and the report for a post or a rejection. */
#ifndef HTTP_SERVER_STATUS_CODE_H
#define HTTP_SERVER_STATUS_CODE_H

#include "http/server/subprocess.h"

/* Why the server itself refuses a request or ends a connection. */
enum http_rejection {
    REJECT_NO_CERTIFICATE,
    REJECT_UNKNOWN_CERTIFICATE,
    REJECT_EXPIRED_CERTIFICATE,
    REJECT_BROWSER,
    REJECT_NO_ROUTE,
    REJECT_UNKNOWN_ALERT,
    REJECT_METHOD,
    REJECT_TOO_LARGE,
    REJECT_ENCODING,
    REJECT_RATE,
    REJECT_BUSY,
    REJECT_SYSTEM,
    REJECT_NO_REPORT,
    /* These end a connection without a response. */
    REJECT_HANDSHAKE,
    REJECT_BAD_HTTP,
    REJECT_TOO_SLOW,
    REJECT_CROWDED_OUT,
    REJECT_KINDS,
};

struct http_rejection_text {
    unsigned status; /* 0 if no response is sent */
    const char *code;
    const char *message;
};

extern const struct http_rejection_text http_rejections[REJECT_KINDS];

/* What a client is told. The caller owns `report`. */
struct http_outcome {
    unsigned status;
    json_t *report;
};

struct http_outcome http_outcome_of_rejection(enum http_rejection reason);

/* Whether `cbcctl send` ran to its end and printed a report. If not, what it sent is unknown. */
bool http_post_has_report(const struct subprocess_result *result);
struct http_outcome http_outcome_of_post(const struct subprocess_result *result);

/* Whether an Accept header prefers JSON to XML. `accept` may be NULL. */
bool http_prefers_json(const char *accept);

#endif
