#include "alert/rules/answer.h"

#include "alert/rules/split.h"

/* One answer as it concerns one cell. */
struct cell_answer {
    const struct answer *answer;
    bool start;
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

static void take_acceptance(struct cell_status *cell, const struct cell_answer *cell_answer)
{
    bool unwanted = cell_answer->start != cell_has(cell, CELL_WANTED);
    if (!cell_answer->latest && !cell_has(cell, CELL_IN_FLIGHT)) {
        /* Two requests have crossed, and the cell obeyed whichever came last. */
        if (unwanted)
            mark_in_doubt(cell);
        if (unwanted || cell->state != CELL_UNCERTAIN)
            return;
    }
    if (!cell_answer->latest && unwanted && cell_answer->answer->raced)
        cell_set(cell, CELL_RESEND_AFTER);
    if (!cell_answer->start) {
        cell_become(cell, CELL_STOPPED, FAILURE_NONE);
        cell_clear(cell, CELL_OLD_TIMING);
    } else if (!cell_on_air(cell) && !cell_radio_failed(cell)) {
        cell_become(cell, CELL_ACTIVE, FAILURE_NONE);
    }
    if (cell_answer->latest && unwanted && !cell_radio_failed(cell))
        cell_set(cell, CELL_NEEDS_REQUEST);
    if (cell_answer->latest && !unwanted && !cell_answer->answer->late &&
        cell_has(cell, CELL_INDICATION_ASKED))
        cell_set(cell, CELL_INDICATION_AWAITED);
}

static void take_silence(struct cell_status *cell, const struct cell_answer *cell_answer)
{
    if (!reached_goal(cell, cell_answer->start) && !(cell_answer->start && cell_radio_failed(cell)))
        cell_become(cell, CELL_UNCERTAIN, FAILURE_NONE);
}

/* The request had no effect, so the cell is as it was. */
static void take_failure(struct cell_status *cell, const struct cell_answer *cell_answer,
                         enum cell_failure failure)
{
    bool only_try =
        cell_answer->answer->late && !cell_answer->answer->resent && !cell_has(cell, CELL_RESENT);
    bool was_off = cell->state == CELL_UNSENT || cell->state == CELL_STOPPED ||
                   (cell->state == CELL_UNCERTAIN && only_try);
    if (!cell_has(cell, CELL_IN_FLIGHT) && !only_try)
        return;
    if (cell_answer->start && was_off && cell_answer->latest && cell_has(cell, CELL_WANTED))
        cell_become(cell, CELL_FAILED, failure);
    else if (!cell_answer->start && !reached_goal(cell, false))
        cell->failure = (uint8_t)failure;
}

static bool in_unknown_tai(const struct cell_status *cell, const struct answer *answer)
{
    for (size_t i = 0; i < answer->unknown_tai_count; i++)
        if (answer->unknown_tais[i] == cell_tai(cell))
            return true;
    return false;
}

static void take_refusal(struct cell_status *cell, const struct cell_answer *cell_answer,
                         enum cell_failure failure, bool already_done)
{
    bool tried_before = cell_answer->answer->resent || cell_has(cell, CELL_RESENT);
    if (already_done && (tried_before || (!cell_answer->start && !cell_on_air(cell))))
        take_acceptance(cell, cell_answer);
    else if (cell_answer->answer->resent && !cell_answer->answer->late)
        take_silence(cell, cell_answer);
    else
        take_failure(cell, cell_answer, failure);
}

static void take(struct cell_status *cell, const struct cell_answer *cell_answer)
{
    const struct answer *answer = cell_answer->answer;
    if (answer->unknown_area || in_unknown_tai(cell, answer))
        take_refusal(cell, cell_answer, FAILURE_UNKNOWN_TAI,
                     !cell_answer->start && !cell_on_air(cell));
    else if (answer->kind == ANSWER_ACCEPTED)
        take_acceptance(cell, cell_answer);
    else if (answer->kind == ANSWER_SILENT)
        take_silence(cell, cell_answer);
    else if (answer->kind == ANSWER_REFUSED)
        take_refusal(cell, cell_answer, FAILURE_REFUSED, answer->already_done);
    else if (answer->kind == ANSWER_UNREACHABLE)
        take_failure(cell, cell_answer, FAILURE_UNREACHABLE);
}

static bool settle(struct cell_status *cell, const struct request *request,
                   const struct answer *answer)
{
    struct cell_answer cell_answer = {answer, request->kind == REQUEST_START,
                                      cell->request <= request->id};
    take(cell, &cell_answer);
    bool short_of_goal = !reached_goal(cell, cell_answer.start) && !cell_radio_failed(cell);
    if (!cell_answer.latest)
        return short_of_goal && answer->kind != ANSWER_ACCEPTED;
    if (cell_has(cell, CELL_RESEND_AFTER))
        mark_in_doubt(cell);
    cell_clear(cell, CELL_IN_FLIGHT | CELL_RESEND_AFTER);
    return short_of_goal;
}

/*
 * The MMEs of a pool serve the same cells, so one network-wide stop clears them for all. Another
 * from an MME that comes back later would end what has been started there since.
 */
static void clear_pool(struct broadcast *broadcast, uint16_t route)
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

static size_t answer_network_wide(struct broadcast *broadcast, const struct request *request,
                                  const struct answer *answer)
{
    if (answer->route == ROUTE_NONE)
        return 0;
    if (answer->kind == ANSWER_ACCEPTED && request->kind == REQUEST_STOP && !answer->late)
        clear_pool(broadcast, answer->route);
    size_t short_of_goal = settle(&broadcast->routes[answer->route].network_wide, request, answer);
    for (size_t i = 0; i < broadcast->cell_count; i++)
        if (cell_in_pool(broadcast, &broadcast->cells[i], answer->route))
            short_of_goal += settle(&broadcast->cells[i], request, answer);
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
        short_of_goal += settle(cell, request, answer);
        /* After a failover, the stop goes first to the MME that took the start. */
        if (served && cell_in_pool(broadcast, cell, answer->route))
            cell->route = answer->route;
    }
    return short_of_goal;
}

bool request_names_tai(const struct broadcast *broadcast, const struct request *request,
                       uint64_t tai)
{
    for (size_t i = 0; i < request->cell_count; i++) {
        const struct cell_status *cell = broadcast_cell(broadcast, request->cells[i]);
        if (cell && cell_tai(cell) == tai)
            return true;
    }
    return false;
}
