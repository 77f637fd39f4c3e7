/* Making room. The ledger is locked only for moments, so that an alert need not wait. */
#ifndef ALERT_LEDGER_PRUNE_H
#define ALERT_LEDGER_PRUNE_H

#include "alert/ledger/ledger.h"

/* These make their own transactions. */

/* Removes the events from before that time, up to the one numbered `last`. */
bool ledger_prune_events(struct ledger *ledger, int64_t before, int64_t last, struct error *error);

/*
 * Removes the jobs and the long-ended broadcasts from before that time. What identifies an alert
 * stays, so that an old message is still known when it comes again.
 */
bool ledger_prune_work(struct ledger *ledger, int64_t before, struct error *error);

#endif
