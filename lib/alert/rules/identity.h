/* What an Alert or Update is, given the messages that came before it. */
#ifndef ALERT_RULES_IDENTITY_H
#define ALERT_RULES_IDENTITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An Alert with all its Updates. Times are the `sent` of its messages. */
struct alert {
    int64_t id;
    int64_t first_sent;
    int64_t sent;    /* of the message in force */
    uint64_t digest; /* of that message */
    bool cancelled;
    int64_t cancel_sent;
    bool wanted; /* one of its broadcasts should be on the air, now or later */
};

struct history {
    const struct alert *repeats; /* the alert that the very same message once went to */
    bool seen;                   /* a message with this identifier has been taken */
    bool referenced;             /* a Cancel or Update has named this identifier, */
    int64_t referenced_at;       /* the latest of them sent then */
    bool cancelled_ahead;        /* a Cancel, sent no earlier, has named what it updates */
    const struct alert *target;  /* the alert that it would update */
    bool by_reference;           /* which it names in `references`, and not by its own identifier */
};

enum identity_verdict {
    VERDICT_NEW,
    VERDICT_UPDATE,
    VERDICT_FINISH,    /* the very same again: only what is still undone */
    VERDICT_OVERTAKEN, /* a later message came first, and never learnt what this one replaces */
    VERDICT_REPLACED,
    VERDICT_CANCELLED,
    VERDICT_CONFLICT, /* other content under a finished alert's identifier, and no later */
};

enum identity_verdict identity_judge(int64_t sent, uint64_t digest, const struct history *history);

/* Of the alerts that a message names, the one to update: a wanted one, and then the newest. */
const struct alert *identity_target(const struct alert *alerts, size_t count);

/* An identifier can be used again, and an old Cancel must not end the alert that came after it. */
bool identity_cancel_reaches(int64_t sent, const struct alert *alert, const struct alert *alerts,
                             size_t count);

#endif
