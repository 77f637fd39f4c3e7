/* A broadcast as reports and status show it. The ledger keeps one ready, to spare them its cells.
 */
#ifndef ALERT_LEDGER_SUMMARY_H
#define ALERT_LEDGER_SUMMARY_H

#include "alert/ledger/ledger.h"
#include "alert/rules/broadcast.h"

/* The caller owns what these return. */
json_t *summary_new(const struct broadcast *broadcast, const struct broadcast_summary *summary);

/* As it is now, with the changes of this transaction. */
json_t *ledger_summary(struct ledger *ledger, int64_t id);

/*
 * Those that are live or have ended since then, oldest first, each with its `alert`, and its number
 * as `broadcast`. With `alerts`, only theirs.
 */
json_t *ledger_summaries(struct ledger *ledger, int64_t ended_since, const struct ids *alerts);

#endif
