/* What the end of a request means for its cells. */
#ifndef ALERT_RULES_ANSWER_H
#define ALERT_RULES_ANSWER_H

#include "alert/rules/dispatch.h"

/* The ledger stores these numbers; 0 is a request that has not ended. */
enum answer_kind {
    ANSWER_ACCEPTED = 1,
    ANSWER_REFUSED = 2,
    ANSWER_SILENT = 3,      /* it was sent, and may or may not have been carried out */
    ANSWER_UNREACHABLE = 4, /* it was never sent */
    ANSWER_WITHHELD = 5,    /* the stop before it was not accepted */
};

struct answer {
    enum answer_kind kind;
    uint16_t route; /* of the MME that answered */
    bool late;
    bool resent;       /* an earlier transmission went unanswered */
    bool raced;        /* a later request is under way on another association */
    bool already_done; /* the refusal says that there was nothing to do: it runs already, or never
                          did */
    bool unknown_area; /* the MME knows none of its tracking areas */
    const uint64_t *unknown_tais; /* as cell_tai() */
    size_t unknown_tai_count;
};

/* Returns how many cells and network-wide requests this answer leaves short of its goal. */
size_t broadcast_answer(struct broadcast *broadcast, const struct request *request,
                        const struct answer *answer);

/* Whether the request named this tracking area. */
bool request_names_tai(const struct broadcast *broadcast, const struct request *request,
                       uint64_t tai);

#endif
