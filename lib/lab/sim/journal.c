#include "lab/sim/journal.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/sbcap/sbcap.h"
#include "lab/sim/words.h"
#include "util/jsonl/record.h"

bool journal_open(struct journal *journal, const struct journal_paths *paths, struct error *error)
{
    *journal = (struct journal){.paths = *paths, .fds = {-1, -1, -1}};
    for (size_t i = 0; i < JOURNAL_FILES; i++) {
        const char *path = paths->files[i];
        if (!path)
            continue;
        /* O_APPEND lets a test empty the file between its steps. */
        journal->fds[i] = strcmp(path, "-") == 0
                              ? dup(STDOUT_FILENO)
                              : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0666);
        if (journal->fds[i] < 0)
            return fail(error, STATUS_SYSTEM, "%s: cannot write: %m", path);
    }
    return !paths->pcap || (journal->capture = capture_create(paths->pcap, error));
}

void journal_close(struct journal *journal)
{
    for (size_t i = 0; i < JOURNAL_FILES; i++)
        if (journal->fds[i] >= 0)
            close(journal->fds[i]);
    capture_finish(journal->capture);
}

struct entry {
    const char *mme;
    const struct capture_message *pdu;
    json_t *decoded;
    bool received;
};

/* The time is written here, as a double would lose its last digits. */
static void add_timed(struct buffer *line, const struct entry *entry, json_t *members)
{
    buffer_format(line, "{\"time\":%jd.%06ld", (intmax_t)entry->pdu->time.tv_sec,
                  entry->pdu->time.tv_nsec / 1000);
    size_t brace = line->length;
    record_add_line(line, members);
    line->data[brace] = ',';
    json_decref(members);
}

static void add_log(struct buffer *line, const struct entry *entry)
{
    json_t *record =
        json_pack("{ss ss}", "event", entry->received ? "received" : "sent", "mme", entry->mme);
    json_object_update(record, entry->decoded);
    record_set_hex(record, "pdu", entry->pdu->data, entry->pdu->size);
    record_set_integer(record, "ppid", entry->pdu->ppid);
    add_timed(line, entry, record);
}

static void add_trace(struct buffer *line, const struct entry *entry)
{
    buffer_format(line, "%s %s %s", entry->mme, entry->received ? "received" : "sent",
                  record_string(entry->decoded, "message", "unknown"));
    words_add(line, json_object_get(entry->decoded, "ies"));
    const char *fault = record_string(json_object_get(entry->decoded, "fault"), "message", NULL);
    if (fault)
        buffer_format(line, " fault=%s", fault);
    buffer_add_string(line, "\n");
}

static void add_arrival(struct buffer *line, const struct entry *entry)
{
    const char *message = record_string(entry->decoded, "message", "");
    if (entry->received && strstr(message, "_request"))
        add_timed(line, entry,
                  json_pack("{ss ss sI}", "mme", entry->mme, "message", message, "octets",
                            (json_int_t)entry->pdu->size));
}

bool journal_write(struct journal *journal, const char *mme, const struct capture_message *pdu,
                   json_t *decoded, struct error *error)
{
    static void (*const add[JOURNAL_FILES])(struct buffer *, const struct entry *) = {
        [JOURNAL_LOG] = add_log, [JOURNAL_TRACE] = add_trace, [JOURNAL_ARRIVALS] = add_arrival};

    struct entry entry = {mme, pdu, json_incref(decoded), .received = decoded != NULL};
    if (!decoded && (journal->fds[JOURNAL_LOG] >= 0 || journal->fds[JOURNAL_TRACE] >= 0)) {
        entry.decoded = json_object();
        sbcap_decode(pdu->data, pdu->size, entry.decoded);
    }
    bool done = !journal->capture || capture_write(journal->capture, pdu, error);
    struct buffer line = {0};
    for (size_t i = 0; done && i < JOURNAL_FILES; i++) {
        if (journal->fds[i] < 0)
            continue;
        line.length = 0;
        add[i](&line, &entry);
        done = write_all(journal->fds[i], line.data, line.length) ||
               fail(error, STATUS_SYSTEM, "%s: cannot write: %m", journal->paths.files[i]);
    }
    buffer_release(&line);
    json_decref(entry.decoded);
    return done;
}
