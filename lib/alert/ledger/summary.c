#include "alert/ledger/summary.h"

#include <stdlib.h>

#include "alert/ledger/alerts.h"
#include "alert/ledger/broadcasts.h"
#include "alert/ledger/sql.h"
#include "alert/rules/timing.h"
#include "codec/cbs/channel.h"
#include "util/base/clock.h"
#include "util/jsonl/record.h"

static json_t *tally_new(const struct tally *tally)
{
    return json_pack("{sI sI sI sI sI}", "active", (json_int_t)tally->active, "confirmed",
                     (json_int_t)tally->confirmed, "failed", (json_int_t)tally->failed, "uncertain",
                     (json_int_t)tally->uncertain, "stopped", (json_int_t)tally->stopped);
}

json_t *summary_new(const struct broadcast *broadcast, const struct broadcast_summary *summary)
{
    static const char *const states[] = {
        [BROADCAST_SCHEDULED] = "scheduled", [BROADCAST_ACTIVE] = "active",
        [BROADCAST_UNCERTAIN] = "uncertain", [BROADCAST_STOPPED] = "stopped",
        [BROADCAST_FAILED] = "failed",
    };
    const struct content *content = &broadcast->content;
    bool expired = broadcast->expired && summary->state == BROADCAST_STOPPED;
    json_t *shown = json_pack(
        "{si si ss? ss so ss* si}", "message_identifier", content->identifier, "serial_number",
        broadcast->serial, "language", content->language, "state",
        expired ? "expired" : states[summary->state], "cells", tally_new(&summary->cells), "level",
        channel_level(content->identifier), "period", (int)broadcast->timing.period);
    json_object_set_new(shown, "settled", json_boolean(summary->settled));
    if (summary->network_wide)
        json_object_set_new(shown, "network_wide", json_true());
    if (summary->state == BROADCAST_SCHEDULED)
        record_set_integer(shown, "scheduled_cells", (json_int_t)summary->cells.scheduled);
    record_set_string(shown, "starts", time_format(broadcast->timing.starts).text);
    if (timing_end(&broadcast->timing) != NEVER)
        record_set_string(shown, "ends", time_format(timing_end(&broadcast->timing)).text);
    record_set_string(shown, "text", content->text);
    return shown;
} /* The cells count their own broadcasts, so one ends in time whether or not we are running. */
static json_t *aged(json_t *summary, int64_t live_until, int64_t now)
{
    if (live_until == 0 || now < live_until)
        return summary;
    json_t *cells = json_object_get(summary, "cells");
    struct tally tally = {
        .failed = (size_t)record_integer(cells, "failed", 0),
        .stopped =
            (size_t)(record_integer(cells, "active", 0) + record_integer(cells, "uncertain", 0) +
                     record_integer(cells, "stopped", 0)),
    };
    json_object_set_new(summary, "cells", tally_new(&tally));
    record_set_string(summary, "state", "expired");
    return summary;
}

json_t *ledger_summary(struct ledger *ledger, int64_t id)
{
    const struct broadcast *broadcast = ledger_broadcast(ledger, id);
    struct broadcast_summary summary = broadcast_summarize(broadcast);
    return aged(summary_new(broadcast, &summary), broadcast_live_until(broadcast, &summary),
                ledger->now);
}

static void add_summaries(struct ledger *ledger, sqlite3_stmt *rows, json_t *list)
{
    while (sql_next(ledger, rows)) {
        json_t *summary =
            json_pack("{so*}", "alert", ledger_alert_name(ledger, sqlite3_column_int64(rows, 1)));
        json_object_update_new(summary, aged(sql_column_json(ledger, rows, 3),
                                             sqlite3_column_int64(rows, 2), ledger->now));
        record_set_integer(summary, "broadcast", sqlite3_column_int64(rows, 0));
        json_array_append_new(list, summary);
    }
}

#define SUMMARIES "SELECT id, alert, live_until, summary FROM broadcasts WHERE free_at >= ?"

json_t *ledger_summaries(struct ledger *ledger, int64_t ended_since, const struct ids *alerts)
{
    json_t *list = json_array();
    struct sql_value free_at = INT(ended_since + SERIAL_REST);
    if (!alerts)
        add_summaries(ledger, sql_query(ledger, SUMMARIES " ORDER BY id", VALUES(free_at)), list);
    for (size_t i = 0; alerts && i < alerts->count; i++)
        add_summaries(ledger,
                      sql_query(ledger, SUMMARIES " AND alert = ? ORDER BY id",
                                VALUES(free_at, INT(alerts->items[i]))),
                      list);
    return list;
}
