#include "alert/rules/answer.h"

#include "alert/rules/split.h"

/* One answer as it concerns one cell. */
struct news {
    const struct answer *answer;
    bool start;
    bool latest; /* no later request covers the cell */
};

static bool reached_goal(const struct cell_life *cell, bool start)
{
    return start ? cell_on_air(cell) : cell->state == CELL_STOPPED;
}

static void doubt(struct cell_life *cell)
{
    cell_become(cell, CELL_UNCERTAIN, FAILURE_NONE);
    cell_set(cell, CELL_DUE);
}

static void take_acceptance(struct cell_life *cell, const struct news *news)
{
    bool unwelcome = news->start != cell_has(cell, CELL_WANTED);
    if (!news->latest && !cell_has(cell, CELL_BUSY)) {
        /* Two requests have crossed, and the cell obeyed whichever came last. */
        if (unwelcome)
            doubt(cell);
        if (unwelcome || cell->state != CELL_UNCERTAIN)
            return;
    }
    if (!news->latest && unwelcome && news->answer->raced)
        cell_set(cell, CELL_AGAIN);
    if (!news->start) {
        cell_become(cell, CELL_STOPPED, FAILURE_NONE);
        cell_clear(cell, CELL_STALE);
    } else if (!cell_on_air(cell) && !cell_radio_failed(cell)) {
        cell_become(cell, CELL_ACTIVE, FAILURE_NONE);
    }
    if (news->latest && unwelcome && !cell_radio_failed(cell))
        cell_set(cell, CELL_DUE);
    if (news->latest && !unwelcome && !news->answer->late && cell_has(cell, CELL_ASKED))
        cell_set(cell, CELL_AWAITED);
}

static void take_silence(struct cell_life *cell, const struct news *news)
{
    if (!reached_goal(cell, news->start) && !(news->start && cell_radio_failed(cell)))
        cell_become(cell, CELL_UNCERTAIN, FAILURE_NONE);
}

/* The request had no effect, so the cell is as it was. */
static void take_failure(struct cell_life *cell, const struct news *news, enum cell_failure failure)
{
    bool only_try = news->answer->late && !news->answer->resent && !cell_has(cell, CELL_RESENT);
    bool was_off = cell->state == CELL_UNSENT || cell->state == CELL_STOPPED ||
                   (cell->state == CELL_UNCERTAIN && only_try);
    if (!cell_has(cell, CELL_BUSY) && !only_try)
        return;
    if (news->start && was_off && news->latest && cell_has(cell, CELL_WANTED))
        cell_become(cell, CELL_FAILED, failure);
    else if (!news->start && !reached_goal(cell, false))
        cell->failure = (uint8_t)failure;
}

static bool in_unknown_tai(const struct cell_life *cell, const struct answer *answer)
{
    for (size_t i = 0; i < answer->unknown_tai_count; i++)
        if (answer->unknown_tais[i] == cell_tai(cell))
            return true;
    return false;
}

static void take_refusal(struct cell_life *cell, const struct news *news, enum cell_failure failure,
                         bool in_vain)
{
    bool tried_before = news->answer->resent || cell_has(cell, CELL_RESENT);
    if (in_vain && (tried_before || (!news->start && !cell_on_air(cell))))
        take_acceptance(cell, news);
    else if (news->answer->resent && !news->answer->late)
        take_silence(cell, news);
    else
        take_failure(cell, news, failure);
}

static void take(struct cell_life *cell, const struct news *news)
{
    const struct answer *answer = news->answer;
    if (answer->unknown_area || in_unknown_tai(cell, answer))
        take_refusal(cell, news, FAILURE_UNKNOWN_TAI, !news->start && !cell_on_air(cell));
    else if (answer->kind == ANSWER_ACCEPTED)
        take_acceptance(cell, news);
    else if (answer->kind == ANSWER_SILENT)
        take_silence(cell, news);
    else if (answer->kind == ANSWER_REFUSED)
        take_refusal(cell, news, FAILURE_REFUSED, answer->in_vain);
    else if (answer->kind == ANSWER_UNREACHABLE)
        take_failure(cell, news, FAILURE_UNREACHABLE);
}

static bool settle(struct cell_life *cell, const struct request *request,
                   const struct answer *answer)
{
    struct news news = {answer, request->kind == REQUEST_START, cell->request <= request->id};
    take(cell, &news);
    bool short_of_goal = !reached_goal(cell, news.start) && !cell_radio_failed(cell);
    if (!news.latest)
        return short_of_goal && answer->kind != ANSWER_ACCEPTED;
    if (cell_has(cell, CELL_AGAIN))
        doubt(cell);
    cell_clear(cell, CELL_BUSY | CELL_AGAIN);
    return short_of_goal;
}

/*
 * The MMEs of a pool serve the same cells, so one network-wide stop clears them for all. Another
 * from an MME that comes back later would end what has been started there since.
 */
static void clear_pool(struct broadcast *broadcast, uint16_t route)
{
    bool wanted = broadcast_survey(broadcast).wanted;
    for (size_t i = 0; wanted && i < broadcast->route_count; i++) {
        struct cell_life *whole = &broadcast->routes[i].whole;
        if (cell_in_pool(broadcast, whole, route)) {
            cell_become(whole, CELL_STOPPED, FAILURE_NONE);
            cell_clear(whole, CELL_STALE);
        }
    }
}

static size_t answer_whole(struct broadcast *broadcast, const struct request *request,
                           const struct answer *answer)
{
    if (answer->route == ROUTE_NONE)
        return 0;
    if (answer->kind == ANSWER_ACCEPTED && request->kind == REQUEST_STOP && !answer->late)
        clear_pool(broadcast, answer->route);
    size_t short_of_goal = settle(&broadcast->routes[answer->route].whole, request, answer);
    for (size_t i = 0; i < broadcast->cell_count; i++)
        if (cell_in_pool(broadcast, &broadcast->cells[i], answer->route))
            short_of_goal += settle(&broadcast->cells[i], request, answer);
    return short_of_goal;
}

size_t broadcast_answer(struct broadcast *broadcast, const struct request *request,
                        const struct answer *answer)
{
    if (request->cell_count == 0)
        return answer_whole(broadcast, request, answer);
    bool served = answer->kind == ANSWER_ACCEPTED && !answer->late && answer->route != ROUTE_NONE;
    size_t short_of_goal = 0;
    for (size_t i = 0; i < request->cell_count; i++) {
        struct cell_life *cell = broadcast_cell(broadcast, request->cells[i]);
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
        const struct cell_life *cell = broadcast_cell(broadcast, request->cells[i]);
        if (cell && cell_tai(cell) == tai)
            return true;
    }
    return false;
}
