/*
 * One broadcast in a small network, driven by a script of events.
 *
 *   Cells    eNB  TAC  Peer
 *   11, 12   1    1    north, in a pool with north2
 *   21       2    2    north
 *   31       3    3    south
 *   41       4    -    none in the cell table
 *   91       9    9    in the table, but no peer serves it
 *
 * Events are separated by ';'. CELLS is a list such as 11,12, or `all` for network-wide. Requests
 * are numbered from 1 in the order of their making. The clock starts at 0 and the period is 60.
 *
 *   want CELLS, unwant CELLS, retime, again, extend at=PEER     what a message or a new peer does
 *   send, reload CELLS, stop_all at=PEER                        make requests
 *   accept, refuse, already_done, unknown_area, silent, unreachable or withheld, each followed by
 *       NUMBER [late] [resent] [raced] [at=PEER] [refused=CELLS] [unknown=CELLS] [accepted=CELLS]
 *   scheduled, cancelled, fail, restart or recheck, each followed by CELLS [at=PEER]
 *   empty_start ENB, empty_stop ENB, wait_over, etws CELLS [unanswered]
 *   retry, link at=PEER, crash, clock SECONDS
 *   set [max_cells=N] [expires=SECONDS] [starts=SECONDS] [count=N] [complete_table] [etws]
 */
#ifndef TEST_WORLD_H
#define TEST_WORLD_H

#include "alert/rules/dispatch.h"
#include "unit.h"

enum {
    WORLD_ROUTES = 3,
};

struct world {
    struct broadcast broadcast;
    struct dispatch dispatch; /* has all the requests so far */
    unsigned max_cells[WORLD_ROUTES];
};

void world_init(struct world *world);
void world_release(struct world *world);
void world_play(struct world *world, const char *script);

cell_id world_cell(unsigned number);

/* A history, and what must hold after it. */
struct scenario {
    const char *name;
    const char *script;
    /* Such as "11=active 12=failed/refused"; "..." follows a cell whose request is in flight. */
    const char *cells;
    /* What a dispatch then sends, such as "stop north 11; start north 11 after 2". */
    const char *next;
};

void check_scenario(void **state);

#endif
