/* What a CBE is told: the report of cbcctl, or a reason of the door's own, and the HTTP status. */
#ifndef HTTP_SERVER_VERDICT_H
#define HTTP_SERVER_VERDICT_H

#include "http/server/errand.h"

enum turn_away {
    AWAY_NO_CERTIFICATE,
    AWAY_UNKNOWN_CERTIFICATE,
    AWAY_EXPIRED_CERTIFICATE,
    AWAY_BROWSER,
    AWAY_NO_ROUTE,
    AWAY_UNKNOWN_ALERT,
    AWAY_METHOD,
    AWAY_TOO_LARGE,
    AWAY_ENCODING,
    AWAY_RATE,
    AWAY_BUSY,
    AWAY_SYSTEM,
    AWAY_NO_REPORT,
    /* These end a connection without an answer. */
    AWAY_HANDSHAKE,
    AWAY_BAD_HTTP,
    AWAY_TOO_SLOW,
    AWAY_CROWDED_OUT,
    AWAY_KINDS,
};

struct turn_away_words {
    unsigned status; /* 0: none is sent */
    const char *code;
    const char *message;
};

extern const struct turn_away_words turn_aways[AWAY_KINDS];

/* The caller owns `report`. */
struct verdict {
    unsigned status;
    json_t *report;
};

struct verdict verdict_of_turn_away(enum turn_away reason);

/* Whether `cbcctl send` ran to its end and reported. If not, nobody knows what was sent. */
bool verdict_is_sure(const struct errand_result *result);
struct verdict verdict_of_post(const struct errand_result *result);

/* Whether an Accept header, or NULL, prefers JSON to XML. */
bool verdict_wants_json(const char *accept);

#endif
