#include "alert/rules/answer.h"

#include <stdlib.h>

/* One answer as it concerns one cell. */
struct cell_answer {
    const struct answer *answer;
    struct cell_result result;
    bool start;  /* the request was a start, not a stop */
    bool latest; /* no later request covers the cell */
};

static bool reached_goal(const struct cell_status *cell, bool start)
{
    return start ? cell_on_air(cell) : cell->state == CELL_STOPPED;
}

static void mark_in_doubt(struct cell_status *cell)
{
    cell_become(cell, CELL_UNCERTAIN, FAILURE_NONE);
    cell_set(cell, CELL_NEEDS_REQUEST);
}

/*
 * A peer accepts without waiting for its nodes (TS 29.168 clauses 4.3.3.2 and 4.3.3A.2). So an
 * accepted start makes a cell active, not confirmed, and does not undo a failure that the radio
 * network has reported.
 */
static void take_acceptance(struct cell_status *cell, const struct cell_answer *said)
{
    bool unwanted = said->start != cell_has(cell, CELL_WANTED);
    if (!said->latest && !cell_has(cell, CELL_IN_FLIGHT)) {
        /*
         * A later request has already ended, and we cannot tell which of the two reached the cell
         * last. If this one did the opposite of what is wanted, send the wanted one again.
         */
        if (unwanted)
            mark_in_doubt(cell);
        if (unwanted || cell->state != CELL_UNCERTAIN)
            return;
    }
    if (!said->latest && unwanted && said->answer->raced)
        cell_set(cell, CELL_RESEND_AFTER);
    if (!said->start) {
        cell_become(cell, CELL_STOPPED, FAILURE_NONE);
        cell_clear(cell, CELL_OLD_TIMING);
    } else if (!cell_on_air(cell) && !cell_radio_failed(cell)) {
        cell_become(cell, CELL_ACTIVE, FAILURE_NONE);
    }
    if (said->latest && unwanted && !cell_radio_failed(cell))
        cell_set(cell, CELL_NEEDS_REQUEST);
    if (said->latest && !unwanted && !said->answer->late && cell_has(cell, CELL_INDICATION_ASKED))
        cell_set(cell, CELL_INDICATION_AWAITED);
}

/* The cell becomes uncertain, unless we know from elsewhere how the request turned out. */
static void take_silence(struct cell_status *cell, const struct cell_answer *said)
{
    if (!reached_goal(cell, said->start) && !(said->start && cell_radio_failed(cell)))
        cell_become(cell, CELL_UNCERTAIN, FAILURE_NONE);
}

/*
 * The request had no effect: it was not sent, or the peer refused it and so did not forward it
 * (TS 29.168 clauses 4.3.3.3 and 4.3.3A.3). A start fails only a cell that is known to be off.
 */
static void take_failure(struct cell_status *cell, const struct cell_answer *said,
                         enum cell_failure failure)
{
    /* A late refusal of the only transmission removes the doubt that its time-out raised. */
    bool ends_doubt = said->answer->late && !said->answer->resent && !cell_has(cell, CELL_RESENT);
    bool was_off = cell->state == CELL_UNSENT || cell->state == CELL_STOPPED ||
                   (cell->state == CELL_UNCERTAIN && ends_doubt);
    if (!cell_has(cell, CELL_IN_FLIGHT) && !ends_doubt)
        return;
    if (said->start && was_off && said->latest && cell_has(cell, CELL_WANTED))
        cell_become(cell, CELL_FAILED, failure);
    else if (!said->start && !reached_goal(cell, false))
        cell->failure = (uint8_t)failure;
}

/*
 * "Already done" counts as success only where it is plausible: an earlier transmission may have
 * done it, or a stop finds nothing in a cell that was not known to be broadcasting. Any other
 * refusal of a retransmission leaves open what the first transmission did.
 */
static void take_refusal(struct cell_status *cell, const struct cell_answer *said,
                         enum cell_failure failure, bool already_done)
{
    bool tried_before = said->answer->resent || cell_has(cell, CELL_RESENT);
    if (already_done && (tried_before || (!said->start && !cell_on_air(cell))))
        take_acceptance(cell, said);
    else if (said->answer->resent && !said->answer->late)
        take_silence(cell, said);
    else
        take_failure(cell, said, failure);
}

static void take_result(struct cell_status *cell, const struct cell_answer *said)
{
    const struct cell_result *result = &said->result;
    /* A peer that does not know the area cannot have started the broadcast there. */
    if (result->cause == REFUSAL_UNKNOWN_AREA)
        take_refusal(cell, said, FAILURE_UNKNOWN_TAI, !said->start && !cell_on_air(cell));
    else if (result->kind == ANSWER_ACCEPTED)
        take_acceptance(cell, said);
    else if (result->kind == ANSWER_SILENT)
        take_silence(cell, said);
    else if (result->kind == ANSWER_REFUSED)
        take_refusal(cell, said, FAILURE_REFUSED, result->cause == REFUSAL_ALREADY_DONE);
    else if (result->kind == ANSWER_UNREACHABLE)
        take_failure(cell, said, FAILURE_UNREACHABLE);
}

static int compare_to_result(const void *key, const void *result)
{
    cell_id x = *(const cell_id *)key, y = ((const struct cell_result *)result)->cell;
    return (x > y) - (x < y);
}

static struct cell_result result_for(const struct answer *answer, cell_id cell)
{
    const struct cell_result *own =
        answer->cell_count == 0
            ? NULL
            : bsearch(&cell, answer->cells, answer->cell_count, sizeof *own, compare_to_result);
    return own ? *own : (struct cell_result){cell, answer->kind, answer->cause};
}

/* Returns whether the part falls short. A failure in the radio network is reported on its own. */
static bool answer_part(struct cell_status *cell, const struct request *request,
                        const struct answer *answer)
{
    struct cell_answer said = {answer, result_for(answer, cell->id), request->kind == REQUEST_START,
                               cell->request <= request->id};
    take_result(cell, &said);
    bool short_of_goal = !reached_goal(cell, said.start) && !cell_radio_failed(cell);
    if (!said.latest)
        return short_of_goal && answer->kind != ANSWER_ACCEPTED;
    if (cell_has(cell, CELL_RESEND_AFTER))
        mark_in_doubt(cell);
    cell_clear(cell, CELL_IN_FLIGHT | CELL_RESEND_AFTER);
    return short_of_goal;
}

/*
 * The peers of a pool serve the same cells, so one accepted network-wide stop stands for all of
 * them. This matters while the broadcast is still wanted in some cells: a second network-wide stop,
 * sent when a silent peer returns, would end it there.
 */
static void stop_in_whole_pool(struct broadcast *broadcast, uint16_t route)
{
    bool wanted = broadcast_summarize(broadcast).wanted;
    for (size_t i = 0; wanted && i < broadcast->route_count; i++) {
        struct cell_status *network_wide = &broadcast->routes[i].network_wide;
        if (cell_in_pool(broadcast, network_wide, route)) {
            cell_become(network_wide, CELL_STOPPED, FAILURE_NONE);
            cell_clear(network_wide, CELL_OLD_TIMING);
        }
    }
}

/* A request without an area goes to all the peer's nodes (TS 29.168 clause 4.3.3.2). */
static size_t answer_network_wide(struct broadcast *broadcast, const struct request *request,
                                  const struct answer *answer)
{
    if (answer->route == ROUTE_NONE)
        return 0;
    if (answer->kind == ANSWER_ACCEPTED && request->kind == REQUEST_STOP && !answer->late)
        stop_in_whole_pool(broadcast, answer->route);
    size_t short_of_goal =
        answer_part(&broadcast->routes[answer->route].network_wide, request, answer);
    for (size_t i = 0; i < broadcast->cell_count; i++)
        if (cell_in_pool(broadcast, &broadcast->cells[i], answer->route))
            short_of_goal += answer_part(&broadcast->cells[i], request, answer);
    return short_of_goal;
}

size_t broadcast_answer(struct broadcast *broadcast, const struct request *request,
                        const struct answer *answer)
{
    if (request->cell_count == 0)
        return answer_network_wide(broadcast, request, answer);
    bool served = answer->kind == ANSWER_ACCEPTED && !answer->late && answer->route != ROUTE_NONE;
    size_t short_of_goal = 0;
    for (size_t i = 0; i < request->cell_count; i++) {
        struct cell_status *cell = broadcast_cell(broadcast, request->cells[i]);
        if (!cell)
            continue;
        short_of_goal += answer_part(cell, request, answer);
        /* After a failover, the stop goes first to the peer that took the start. */
        if (served && cell_in_pool(broadcast, cell, answer->route))
            cell->route = answer->route;
    }
    return short_of_goal;
}
