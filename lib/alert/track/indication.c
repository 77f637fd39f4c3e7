/* PDUs that are not responses: above all, the indications that follow a start or a stop. */
#include "alert/track/tracker.h"

#include <stdlib.h>

static json_t *reject(struct tracker *tracker, const char *peer,
                      const struct peer_indication *indication, enum unknown_subject unknown)
{
    struct peer_fault fault = adapter_reject(indication, unknown);
    return answer_fault(tracker, peer, &fault);
}

static void apply(struct tracker *tracker, const char *peer,
                  const struct peer_indication *indication, struct broadcast *broadcast)
{
    struct named_cells named = {indication->cells.ids, indication->cells.count,
                                broadcast_route(broadcast, peer)};
    if (!broadcast_can_mean(broadcast, &named)) {
        if (!tracker->config->second_cbc)
            raise_problem(tracker, subject_of(tracker, broadcast), ALARM_PEER,
                          problem_in(reject(tracker, peer, indication, UNKNOWN_CELLS), broadcast));
        return;
    }
    bool start = indication->kind == INDICATION_SCHEDULED;
    struct cell_ids failed_cells = {0};
    (start ? broadcast_scheduled_in : broadcast_cancelled_in)(broadcast, &named);
    for (size_t i = 0; i < indication->empty_node_count; i++)
        broadcast_empty_in(broadcast, start, indication->empty_nodes[i].first,
                           indication->empty_nodes[i].last, &failed_cells);
    raise_failed_cells(tracker, broadcast, peer, "empty_area", "their eNB or gNB reported no cell",
                       &failed_cells);
    free(failed_cells.ids);
}

/* A peer reports to every CBC that it knows, so beside a second CBC this is no fault. */
static void reject_unknown_warning(struct tracker *tracker, const char *peer,
                                   const struct peer_indication *indication)
{
    if (tracker->config->second_cbc || indication->of_stop_all)
        return;
    bool known = ledger_knows_identifier(tracker->ledger, (unsigned)indication->identifier);
    raise_for_open_jobs(
        tracker, reject(tracker, peer, indication, known ? UNKNOWN_SERIAL : UNKNOWN_IDENTIFIER));
}

/* Raises the PDU's fault, if it has one. Returns whether the PDU counts. */
static bool check(struct tracker *tracker, const char *peer, const json_t *event,
                  const struct broadcast *broadcast)
{
    struct peer_fault fault;
    if (!adapter_read_fault(event, &fault))
        return true;
    bool usable = fault.usable;
    json_t *problem = answer_fault(tracker, peer, &fault);
    if (broadcast)
        raise_problem(tracker, subject_of(tracker, broadcast), ALARM_PEER, problem);
    else
        raise_for_open_jobs(tracker, problem);
    return usable;
}

static void raise_peer_error(struct tracker *tracker, const char *peer, const json_t *event)
{
    json_t *problem = problem_new(SEVERITY_WARNING, "error_indication", "sent an Error Indication");
    raise_for_open_jobs(tracker, adapter_explain_event(problem_at(problem, peer), event));
}

void track_received(struct tracker *tracker, const json_t *event)
{
    const char *peer = record_string(event, "mme", "unknown");
    struct peer_indication indication;
    adapter_read_indication(event, &indication);
    int64_t id = ledger_find_broadcast(tracker->ledger, (unsigned)indication.identifier,
                                       (unsigned)indication.serial);
    struct broadcast *broadcast = id ? track_broadcast(tracker, id) : NULL;
    struct subject subject = broadcast ? subject_of(tracker, broadcast) : (struct subject){0};
    log_pdu(tracker, &subject, event);

    switch (check(tracker, peer, event, broadcast) ? indication.kind : INDICATION_OTHER) {
    case INDICATION_SCHEDULED:
    case INDICATION_CANCELLED:
        if (broadcast)
            apply(tracker, peer, &indication, broadcast);
        else
            reject_unknown_warning(tracker, peer, &indication);
        break;
    case INDICATION_RESTART:
        track_restart(tracker, peer, &indication);
        break;
    case INDICATION_FAILURE:
        track_failure(tracker, peer, &indication);
        break;
    case INDICATION_ERROR:
        raise_peer_error(tracker, peer, event);
        break;
    case INDICATION_OTHER:
        break;
    }
    indication_release(&indication);
}
