/* The ladder diagram of the messages about one warning. */
#ifndef LAB_INSPECT_LADDER_H
#define LAB_INSPECT_LADDER_H

#include "lab/inspect/inspect.h"

enum ladder_role {
    LADDER_REQUEST,
    LADDER_RESPONSE,
    LADDER_INDICATION, /* one that a request can ask for */
    LADDER_OTHER,
};

struct ladder_entry {
    enum ladder_role role;
    unsigned procedure_code; /* for an indication, that of its request */
    bool from_mme;
    bool faulty;
    size_t number;
    char *mme;      /* its name or address */
    uint32_t ports; /* the same on each path of a multi-homed association; 0: not known */
    char *label;
    bool timed;
    struct timespec time;

    /* Of a request. */
    uint64_t digest;
    bool awaits_response;
    bool awaits_indication;
    bool sent_again;

    /* Of a response or an indication. */
    bool matched;
    double delay_ms; /* negative: not known */
};

/* Starts out with its identifier and serial. Both are -1 for messages that name no warning. */
struct ladder {
    int message_identifier;
    int serial_number;
    struct ladder_entry *entries;
    size_t count;
    size_t drawn; /* how many entries have been drawn */
};

/* ladder_add() takes over the strings that the entry owns. */
struct ladder_entry ladder_entry_of(const struct observed_pdu *observed);
void ladder_add(struct ladder *ladder, struct ladder_entry entry);

/*
 * Draws the new entries. If the input has `ended`, it also repeats the requests that still await a
 * response or an indication.
 */
void ladder_draw(struct printout *printout, struct ladder *ladder, bool ended);
void ladder_release(struct ladder *ladder);

#endif
