/* What the end of a request means for its cells, whatever protocol carried it. */
#ifndef ALERT_RULES_ANSWER_H
#define ALERT_RULES_ANSWER_H

#include "alert/rules/dispatch.h"

/* The ledger stores these numbers; 0 is a request that has not ended. */
enum answer_kind {
    ANSWER_ACCEPTED = 1,
    ANSWER_REFUSED = 2,
    ANSWER_SILENT = 3,      /* it was sent, and may or may not have been carried out */
    ANSWER_UNREACHABLE = 4, /* it was never sent */
    ANSWER_WITHHELD = 5,    /* it was not sent, as the request before it was not accepted */
};

/* The causes of a refusal that the rules tell apart. */
enum refusal_cause {
    REFUSAL_OTHER,
    REFUSAL_ALREADY_DONE, /* to a start: it runs already; to a stop: it is not running */
    REFUSAL_UNKNOWN_AREA, /* the peer does not know the tracking area */
};

/* What an answer says of one cell. */
struct cell_result {
    cell_id cell;
    enum answer_kind kind;
    enum refusal_cause cause;
};

struct answer {
    /* The result of the request, and of every cell that `cells` does not list. */
    enum answer_kind kind;
    enum refusal_cause cause;
    const struct cell_result *cells; /* in order of cell */
    size_t cell_count;

    uint16_t route; /* of the peer that answered */
    bool late;      /* the request had already timed out at that peer */
    bool resent;    /* an earlier transmission of the request went unanswered */
    bool raced;     /* a later request is in flight, and may have overtaken this one */
};

/* Applies the answer. Returns how many parts are not in the state that the request asked for. */
size_t broadcast_answer(struct broadcast *broadcast, const struct request *request,
                        const struct answer *answer);

#endif
