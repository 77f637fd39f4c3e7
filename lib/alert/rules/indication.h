/* What the radio network reports, or does by itself, and what that means for a broadcast. */
#ifndef ALERT_RULES_INDICATION_H
#define ALERT_RULES_INDICATION_H

#include "alert/rules/dispatch.h"

/* Cells that one MME names. */
struct named_cells {
    const cell_id *ids;
    size_t count;
    uint16_t route; /* needed for a network-wide broadcast and for a restart */
};

/* Whether an indication about this broadcast can mean all these cells. */
bool broadcast_can_mean(const struct broadcast *broadcast, const struct named_cells *named);

/* Broadcast Scheduled Area List, and Broadcast Cancelled Area List. */
void broadcast_scheduled_in(struct broadcast *broadcast, const struct named_cells *named);
void broadcast_cancelled_in(struct broadcast *broadcast, const struct named_cells *named);

/* `casualties` gets the cells that a call marks as failed. */

/* A node of Broadcast Empty Area List, which has the cells from `first` to `last`. */
void broadcast_empty_in(struct broadcast *broadcast, bool start, cell_id first, cell_id last,
                        struct cell_ids *failed_cells);

/*
 * No more indications are waited for. With `casualties`, a cell that its node left out has failed.
 * Returns how many cells of a start no indication has spoken of.
 */
size_t broadcast_stop_waiting(struct broadcast *broadcast, unsigned gnb_id_bits,
                              struct cell_ids *failed_cells);

/* PWS Failure Indication. */
void broadcast_failed_in(struct broadcast *broadcast, const struct named_cells *named,
                         struct cell_ids *failed_cells);

/* PWS Restart Indication. Returns how many cells are to be reloaded. */
size_t broadcast_restarted_in(struct broadcast *broadcast, const struct named_cells *named);

/* A restart that looks like a duplicate, but may not be. Returns whether any cell is concerned. */
bool broadcast_recheck(struct broadcast *broadcast, const struct named_cells *named);

/*
 * An ETWS start, accepted or else unanswered, went to these cells or, where there are none, to the
 * route's whole pool. Returns how many cells and network-wide requests it displaced.
 */
size_t broadcast_displace(struct broadcast *broadcast, const struct broadcast *etws,
                          const struct named_cells *named, bool accepted);

/* Whether both are wanted in some cell. */
bool broadcasts_overlap(const struct broadcast *a, const struct broadcast *b);

#endif
