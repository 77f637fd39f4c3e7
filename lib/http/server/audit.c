#include "http/server/audit.h"

#include <stdlib.h>

#include "alert/ledger/journal.h"
#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

enum {
    DETAILED_BURST = 200,
    DETAILED_PER_MINUTE = 6,
    DETAILED_EVERY_MS = 1000,
    SUMMED_EVERY_MS = 60000,
};

void http_audit_open(struct http_audit *audit, const char *state_directory)
{
    audit->state = string_copy(state_directory);
    audit->detailed = json_object();
    audit->summed = json_object();
    audit->batch = json_array();
}

/*
 * Returns the event in `table` that is similar to `event`. If there is none, `event` is added and
 * returned, unless `may_add` forbids that: then the result is NULL.
 */
static json_t *find_similar(json_t *table, json_t *event, bool (*may_add)(struct http_audit *),
                            struct http_audit *audit)
{
    char *key = string_format("%s %s %s %s", record_string(event, "code", ""),
                              record_string(event, "cbe", ""), record_string(event, "address", ""),
                              record_string(event, "fingerprint", ""));
    if (!json_object_get(table, key) && (!may_add || may_add(audit)))
        json_object_set(table, key, event);
    json_t *similar = json_object_get(table, key);
    free(key);
    return similar;
}

static bool has_room(struct http_audit *audit)
{
    return json_object_size(audit->detailed) < DETAILED_BURST &&
           token_bucket_take(&audit->bucket, DETAILED_BURST, DETAILED_PER_MINUTE) == 0;
}

void http_audit_add(struct http_audit *audit, json_t *event)
{
    record_set_string(event, "since", time_format(clock_now()).text);
    json_t *similar = find_similar(audit->detailed, event, has_room, audit);
    if (!similar) {
        if (json_object_size(audit->summed) == 0)
            audit->summed_due_ms = clock_steady_ms() + SUMMED_EVERY_MS;
        json_object_del(event, "address");
        json_object_del(event, "fingerprint");
        similar = find_similar(audit->summed, event, NULL, audit);
    }
    record_set_integer(similar, "count", record_integer(similar, "count", 0) + 1);
    json_decref(event);
}

/* The writer thread. Nothing else may touch `batch` or `failure` while it runs. */
static void *write_batch(void *context)
{
    struct http_audit *audit = context;
    audit->failure = (struct error){0};
    struct ledger *ledger =
        ledger_open(&(struct config){.state = audit->state}, LEDGER_CREATE, NULL, &audit->failure);
    if (!ledger)
        return NULL;
    size_t i;
    json_t *event;
    ledger_begin(ledger, clock_now());
    json_array_foreach(audit->batch, i, event)
        ledger_log(ledger, "refusal", &(struct subject){0}, event);
    if (ledger_commit(ledger, &audit->failure))
        json_array_clear(audit->batch);
    ledger_close(ledger);
    return NULL;
}

static void move_to_batch(struct http_audit *audit, json_t *table)
{
    const char *key;
    json_t *event;
    json_object_foreach(table, key, event)
        json_array_append(audit->batch, event);
    json_object_clear(table);
}

static void start_writing(struct http_audit *audit)
{
    int64_t now = clock_steady_ms();
    if (now < audit->detailed_due_ms)
        return;
    if (json_array_size(audit->batch) == 0) {
        move_to_batch(audit, audit->detailed);
        if (now >= audit->summed_due_ms)
            move_to_batch(audit, audit->summed);
    }
    if (json_array_size(audit->batch) == 0)
        return;
    audit->detailed_due_ms = now + DETAILED_EVERY_MS;
    audit->writing = pthread_create(&audit->writer, NULL, write_batch, audit) == 0;
}

bool http_audit_advance(struct http_audit *audit, struct error *error)
{
    if (!audit->writing) {
        start_writing(audit);
        return true;
    }
    if (pthread_tryjoin_np(audit->writer, NULL) != 0)
        return true;
    bool was_failing = audit->failing;
    audit->writing = false;
    audit->failing = audit->failure.status != STATUS_DONE;
    *error = audit->failure;
    return was_failing || !audit->failing;
}

bool http_audit_close(struct http_audit *audit, struct error *error)
{
    if (audit->writing)
        pthread_join(audit->writer, NULL);
    move_to_batch(audit, audit->detailed);
    move_to_batch(audit, audit->summed);
    if (json_array_size(audit->batch) > 0)
        write_batch(audit);
    bool written = json_array_size(audit->batch) == 0;
    *error = audit->failure;
    json_decref(audit->batch);
    json_decref(audit->summed);
    json_decref(audit->detailed);
    free(audit->state);
    return written;
}
