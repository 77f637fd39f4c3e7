/* What a CBE is told: the report of cbcctl, or a reason of the door's own, and the HTTP status. */
#ifndef HTTP_SERVER_STATUS_CODE_H
#define HTTP_SERVER_STATUS_CODE_H

#include "http/server/subprocess.h"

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
    /* These end a connection without an answer. */
    REJECT_HANDSHAKE,
    REJECT_BAD_HTTP,
    REJECT_TOO_SLOW,
    REJECT_CROWDED_OUT,
    REJECT_KINDS,
};

struct http_rejection_text {
    unsigned status; /* 0: none is sent */
    const char *code;
    const char *message;
};

extern const struct http_rejection_text http_rejections[REJECT_KINDS];

/* The caller owns `report`. */
struct http_outcome {
    unsigned status;
    json_t *report;
};

struct http_outcome http_outcome_of_rejection(enum http_rejection reason);

/* Whether `cbcctl send` ran to its end and reported. If not, nobody knows what was sent. */
bool http_post_has_report(const struct subprocess_result *result);
struct http_outcome http_outcome_of_post(const struct subprocess_result *result);

/* Whether an Accept header, or NULL, prefers JSON to XML. */
bool http_prefers_json(const char *accept);

#endif
