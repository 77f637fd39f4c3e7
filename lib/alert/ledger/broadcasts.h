/* The ledger's broadcasts. Change them in place: ledger_commit() writes what differs. */
#ifndef ALERT_LEDGER_BROADCASTS_H
#define ALERT_LEDGER_BROADCASTS_H

#include "alert/ledger/ledger.h"
#include "alert/rules/broadcast.h"
#include "alert/rules/serial.h"

/* Borrowed until the transaction ends. One that cannot be read is empty, and fails the commit. */
struct broadcast *ledger_broadcast(struct ledger *ledger, int64_t id);
struct broadcast *ledger_add_broadcast(struct ledger *ledger, int64_t alert, uint16_t identifier,
                                       uint16_t serial);

/* These see the changes of earlier transactions only, and list the oldest first. */
struct ids ledger_live_broadcasts(struct ledger *ledger);
struct ids ledger_broadcasts_of(struct ledger *ledger, int64_t alert, bool live_only);

/* Those with work by then; 0 asks only for requests that are due at once. */
struct ids ledger_due_broadcasts(struct ledger *ledger, int64_t until);

/* The latest with this identifier and serial, or 0. */
int64_t ledger_find_broadcast(struct ledger *ledger, unsigned identifier, unsigned serial);
bool ledger_knows_identifier(struct ledger *ledger, unsigned identifier);

/* What the ledger keeps ready of a broadcast, so that `status` need not load its cells. */
struct cached_report {
    int64_t broadcast;
    int64_t alert;
    int64_t live_until;
    json_t *report; /* what the broadcast_reporter made at the last change */
};

/* Those that are live, or have ended since then, oldest first. An `alert` of 0 means all alerts. */
typedef void cached_report_visitor(void *context, const struct cached_report *cached);
void ledger_each_cached_report(struct ledger *ledger, int64_t ended_since, int64_t alert,
                               cached_report_visitor *visit, void *context);

struct code_use ledger_code_use(struct ledger *ledger, uint16_t identifier, uint16_t first);

/* The areas of its info, for maps. The caller owns what is returned, which may be NULL. */
void ledger_set_areas(struct ledger *ledger, int64_t broadcast, const json_t *areas);
json_t *ledger_areas(struct ledger *ledger, int64_t broadcast);

#endif
