/* Checks the invariants of lib/alert/rules/README.md after every sequence of DEPTH events. */
#include "world.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "alert/rules/answer.h"

enum {
    DEPTH = 3,
    SCRIPT_SIZE = 512,
};

static const struct start {
    const char *name;
    const char *script;
} starts[] = {
    {"from a start in flight", "want 11,21,91; send"},
    {"from a stop that follows a start in flight", "want 11,21; send; unwant 21; send"},
    {"from a new timing in flight", "want 11,21; send; accept 1; retime; send"},
    {"from a network-wide start that one peer has accepted", "want all; send; accept 3"},
};

/* An answer goes to the first or the last request. */
static const struct step {
    const char *script;
    enum {
        MESSAGE,
        REPORT,
        TO_FIRST,
        TO_LAST
    } kind;
} steps[] = {
    {"want 11,12; send", MESSAGE},
    {"want all; send", MESSAGE},
    {"unwant 21; send", MESSAGE},
    {"unwant all", MESSAGE},
    {"retime; send", MESSAGE},
    {"retry; send", REPORT},
    {"crash", REPORT},
    {"scheduled 11", REPORT},
    {"cancelled 21", REPORT},
    {"empty_start 1", REPORT},
    {"wait_over", REPORT},
    {"fail 11", REPORT},
    {"restart 21", REPORT},
    {"etws 11", REPORT},
    {"accept", TO_FIRST},
    {"silent", TO_FIRST},
    {"refuse", TO_FIRST},
    {"accept", TO_LAST},
    {"silent", TO_LAST},
    {"refuse", TO_LAST},
};

struct walk {
    struct world world;
    char script[SCRIPT_SIZE]; /* so far, for the message of a failure */
};

#define HOLDS(walk, number, condition)                                                             \
    do {                                                                                           \
        if (!(condition))                                                                          \
            fail_msg("invariant %d fails after: %s", number, (walk)->script);                      \
    } while (0)

static void check_parts(const struct walk *walk)
{
    const struct broadcast *broadcast = &walk->world.broadcast;
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        const struct cell_status *part = broadcast_part(broadcast, i);
        HOLDS(walk, 1, i == 0 || i >= broadcast->cell_count || part[-1].id < part->id);
        HOLDS(walk, 3, part->state != CELL_FAILED || part->failure != FAILURE_NONE);
        HOLDS(walk, 4,
              !cell_has(part, CELL_IN_FLIGHT) ||
                  (!cell_settled(part) && cell_shown(part) == CELL_UNCERTAIN));
    }
}

static void check_dispatch(const struct walk *walk, size_t first)
{
    const struct broadcast *broadcast = &walk->world.broadcast;
    const struct dispatch *dispatch = &walk->world.dispatch;
    for (size_t i = 0; i < broadcast_parts(broadcast); i++) {
        const struct cell_status *part = broadcast_part(broadcast, i);
        HOLDS(walk, 5, part->route == ROUTE_NONE || !cell_has(part, CELL_NEEDS_REQUEST));
    }
    for (size_t i = first; i < dispatch->count; i++) {
        const struct request *request = &dispatch->requests[i];
        for (size_t j = 0; j < request->cell_count; j++) {
            const struct cell_status *cell = broadcast_cell(broadcast, request->cells[j]);
            if (request->kind == REQUEST_START)
                HOLDS(walk, 6, cell_has(cell, CELL_WANTED));
            else if (cell_has(cell, CELL_WANTED))
                HOLDS(walk, 6,
                      cell->request > request->id &&
                          dispatch->requests[cell->request - 1].kind == REQUEST_START);
        }
    }
}

static void play(struct walk *walk, const char *script, bool keeps_wanted)
{
    const struct broadcast *broadcast = &walk->world.broadcast;
    size_t count = broadcast->cell_count, sent = walk->world.dispatch.count,
           length = strlen(walk->script);
    struct cell_status *before = memory_copy(broadcast->cells, count * sizeof *before);
    snprintf(walk->script + length, SCRIPT_SIZE - length, "%s; ", script);
    world_play(&walk->world, script);
    for (size_t i = 0; i < count; i++) {
        const struct cell_status *cell = broadcast_cell(broadcast, before[i].id);
        HOLDS(walk, 1, cell != NULL);
        HOLDS(walk, 2,
              !keeps_wanted ||
                  (cell && cell_has(cell, CELL_WANTED) == cell_has(&before[i], CELL_WANTED)));
    }
    free(before);
    check_parts(walk);
    if (strstr(script, "send"))
        check_dispatch(walk, sent);
}

static void take_step(struct walk *walk, const struct step *step)
{
    char answer[32];
    snprintf(answer, sizeof answer, "%s %zu", step->script,
             step->kind == TO_FIRST ? 1 : walk->world.dispatch.count);
    play(walk, step->kind >= TO_FIRST ? answer : step->script, step->kind != MESSAGE);
}

static void check_cancel(struct walk *walk)
{
    const struct broadcast *broadcast = &walk->world.broadcast;
    size_t count = broadcast_parts(broadcast), sent = walk->world.dispatch.count;
    bool *at_risk = memory_zeroed(count, sizeof *at_risk);
    for (size_t i = 0; i < count; i++)
        at_risk[i] = cell_may_be_on_air(broadcast_part(broadcast, i));
    play(walk, "unwant all; send", false);
    for (size_t i = 0; i < count; i++) {
        uint32_t request = broadcast_part(broadcast, i)->request;
        HOLDS(walk, 7,
              !at_risk[i] || (request > sent &&
                              walk->world.dispatch.requests[request - 1].kind == REQUEST_STOP));
    }
    free(at_risk);
}

static void play_and_accept(struct walk *walk, const char *script)
{
    struct world *world = &walk->world;
    size_t sent = world->dispatch.count;
    play(walk, script, true);
    for (size_t i = sent; i < world->dispatch.count; i++) {
        const struct request *request = &world->dispatch.requests[i];
        broadcast_answer(&world->broadcast, request,
                         &(struct answer){ANSWER_ACCEPTED, .route = request->route});
    }
}

static void check_convergence(struct walk *walk)
{
    struct world *world = &walk->world;
    play_and_accept(walk, "again; send");
    play_and_accept(walk, "retry; send");
    for (size_t i = 0; i < broadcast_parts(&world->broadcast); i++) {
        const struct cell_status *part = broadcast_part(&world->broadcast, i);
        HOLDS(walk, 8, part->route == ROUTE_NONE || cell_settled(part));
    }
}

/* The digits of `sequence`, in the base of the number of steps, are the steps to take. */
static void check_sequence(const struct start *start, size_t sequence,
                           void (*finish)(struct walk *))
{
    struct walk walk = {.script = ""};
    world_init(&walk.world);
    world_play(&walk.world, start->script);
    snprintf(walk.script, sizeof walk.script, "%s; ", start->script);
    for (int i = 0; i < DEPTH; i++, sequence /= COUNT_OF(steps))
        take_step(&walk, &steps[sequence % COUNT_OF(steps)]);
    finish(&walk);
    world_release(&walk.world);
}

static void check_start(void **state)
{
    size_t sequences = 1;
    for (int i = 0; i < DEPTH; i++)
        sequences *= COUNT_OF(steps);
    for (size_t sequence = 0; sequence < sequences; sequence++) {
        check_sequence(*state, sequence, check_cancel);
        check_sequence(*state, sequence, check_convergence);
    }
}

void add_invariant_tests(void)
{
    ADD_TABLE("invariants", starts, check_start);
}
