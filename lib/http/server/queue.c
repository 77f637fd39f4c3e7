/* Runs the commands of the requests that are whole: a few at a time in each lane, in order. */
#include "http/server/state.h"

#include <stdlib.h>
#include <string.h>

#include "util/base/clock.h"
#include "util/base/memory.h"

enum {
    POSTS_AT_ONCE = 8,
    OTHERS_AT_ONCE = 1,
    PATIENCE_MS = 600 * 1000, /* beyond the time that an MME may take */
};

struct lane *queue_lane(struct door *door, const char *party, bool posts)
{
    struct lane *lane;
    LIST_FOREACH(lane, &door->lanes, link)
        if (lane->posts == posts && strcmp(lane->party, party) == 0)
            return lane;
    lane = memory_zeroed(1, sizeof *lane);
    *lane = (struct lane){.party = string_copy(party), .posts = posts};
    LIST_INSERT_HEAD(&door->lanes, lane, link);
    return lane;
}

void queue_release(struct door *door)
{
    for (struct lane *lane; (lane = LIST_FIRST(&door->lanes)); free(lane)) {
        LIST_REMOVE(lane, link);
        free(lane->party);
    }
}

void queue_join(struct visit *visit)
{
    visit->stage = VISIT_WAITING;
    visit->whole = true;
    MHD_suspend_connection(visit->guest->connection);
    TAILQ_INSERT_TAIL(&visit->guest->gate->door->queue, visit, link);
}

/* The certificate may have been withdrawn since the request began. */
static void start(struct door *door, struct visit *visit)
{
    const struct config *config = &door->settings.config;
    struct error error = {0};
    enum turn_away reason;
    const char *party = guest_identify(visit->guest, &reason);
    if (!party || strcmp(party, visit->lane->party) != 0) {
        visit_turn_away(visit, party ? AWAY_UNKNOWN_CERTIFICATE : reason);
    } else if (!errand_start(&visit->errand, &visit->command, visit->body, config->path,
                             door->settings.copy, &error)) {
        door->log("%s", error.text);
        visit_turn_away(visit, AWAY_SYSTEM);
    } else {
        visit->stage = VISIT_RUNNING;
        visit->lane->running++;
        visit->deadline_ms =
            clock_steady_ms() + PATIENCE_MS + (int64_t)config->timeout_ms * (config->retries + 1);
    }
}

static void look_at_running(struct visit *visit)
{
    struct errand_result result;
    if (!errand_finish(&visit->errand, &result)) {
        if (clock_steady_ms() >= visit->deadline_ms)
            errand_kill(&visit->errand);
        return;
    }
    visit->lane->running--;
    visit_conclude(visit, &result);
    strings_release(&result.diagnostics);
    json_decref(result.record);
}

void queue_advance(struct door *door)
{
    for (struct visit *next, *visit = TAILQ_FIRST(&door->queue); visit; visit = next) {
        next = TAILQ_NEXT(visit, link);
        if (visit->stage == VISIT_RUNNING)
            look_at_running(visit);
        else if (visit->lane->running < (visit->lane->posts ? POSTS_AT_ONCE : OTHERS_AT_ONCE))
            start(door, visit);
        if (visit->stage == VISIT_DECIDED) {
            TAILQ_REMOVE(&door->queue, visit, link);
            MHD_resume_connection(visit->guest->connection);
            door->hurry = true;
        }
    }
}
