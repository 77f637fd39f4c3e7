/* A broadcast as reports and `status` show it; cbctools-records(7) describes the members. */
#ifndef ALERT_REPORT_BROADCAST_H
#define ALERT_REPORT_BROADCAST_H

#include "alert/ledger/broadcasts.h"

/* The caller owns what these return. */

/* As it was when it last changed. A process that changes broadcasts gives this to ledger_open(). */
json_t *report_of_broadcast(const struct broadcast *broadcast,
                            const struct broadcast_summary *summary);

/* As it is now, with the changes of the open transaction. */
json_t *report_of_broadcast_now(struct ledger *ledger, int64_t id);

/* As it is now, from what the ledger has cached, and with its `alert`. */
json_t *report_of_cached_broadcast(struct ledger *ledger, const struct cached_report *cached);

#endif
