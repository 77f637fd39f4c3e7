/* Associations that come and go under `cbcctl serve`. */
#include "alert/track/tracker.h"

#include <stdlib.h>

#include "alert/plan/routes.h"
#include "alert/rules/want.h"
#include "util/base/clock.h"

static void deliver_missed(struct tracker *tracker, const char *peer)
{
    struct ids live = ledger_live_broadcasts(tracker->ledger);
    for (size_t i = 0; i < live.count; i++) {
        struct broadcast *broadcast = ledger_broadcast(tracker->ledger, live.items[i]);
        bool network_wide = broadcast_is_network_wide(broadcast);
        uint16_t route = network_wide ? route_to_peer(broadcast, tracker->config, peer)
                                      : broadcast_route(broadcast, peer);
        if (route == ROUTE_NONE)
            continue;
        if (network_wide)
            broadcast_extend(broadcast, route);
        broadcast_catch_up(broadcast, route);
    }
    free(live.items);
}

void track_link(struct tracker *tracker, const json_t *event)
{
    const char *peer = record_string(event, "mme", "unknown");
    const char *reason = record_string(event, "reason", NULL);
    bool up = record_flag(event, "up");
    json_t *link = json_pack("{ss sb ss*}", "mme", peer, "up", up, "reason", reason);
    ledger_log(tracker->ledger, "link", &(struct subject){0}, link);
    record_set_string(link, "since", time_format(ledger_now(tracker->ledger)).text);
    ledger_set_link(tracker->ledger, peer, link);
    json_decref(link);

    if (up) {
        json_array_append_new(tracker->notes,
                              json_pack("{so}", "message", json_sprintf("MME %s: link up", peer)));
        ledger_clear_alarms(tracker->ledger, (struct alarm_filter){.mme = peer});
        deliver_missed(tracker, peer);
        return;
    }
    json_t *problem = problem_at(
        problem_new(SEVERITY_ERROR, "link_down", "link down: %s", reason ? reason : "closed"),
        peer);
    raise_problem(tracker, (struct subject){0},
                  ledger_alarm_stands(tracker->ledger, 0, problem) ? ALARM_NONE : ALARM_PEER,
                  problem);
}

/* An MME that has left the configuration will never answer again. */
void track_new_configuration(struct tracker *tracker)
{
    size_t i;
    json_t *alarms = ledger_alarms(tracker->ledger), *alarm;
    json_array_foreach(alarms, i, alarm) {
        const char *peer = record_string(alarm, "mme", NULL);
        if (peer && !config_mme(tracker->config, peer))
            ledger_clear_alarms(tracker->ledger, (struct alarm_filter){.mme = peer});
    }
    json_decref(alarms);
    json_t *members = json_pack("{ss}", "message", "the configuration was read");
    ledger_log(tracker->ledger, "configuration", &(struct subject){0}, members);
    json_decref(members);
}
