#include "lab/sim/pdu_log.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "codec/sbcap/sbcap.h"
#include "lab/sim/key_value.h"
#include "util/jsonl/record.h"

bool pdu_log_open(struct pdu_log *pdu_log, const struct pdu_log_paths *paths, struct error *error)
{
    *pdu_log = (struct pdu_log){.paths = *paths, .fds = {-1, -1, -1}};
    for (size_t i = 0; i < PDU_LOG_FILES; i++) {
        const char *path = paths->files[i];
        if (!path)
            continue;
        /* O_APPEND lets a test empty the file between its steps. */
        pdu_log->fds[i] = strcmp(path, "-") == 0
                              ? dup(STDOUT_FILENO)
                              : open(path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0666);
        if (pdu_log->fds[i] < 0)
            return fail(error, STATUS_SYSTEM, "%s: cannot write: %m", path);
    }
    return !paths->pcap || (pdu_log->capture = capture_create(paths->pcap, error));
}

void pdu_log_close(struct pdu_log *pdu_log)
{
    for (size_t i = 0; i < PDU_LOG_FILES; i++)
        if (pdu_log->fds[i] >= 0)
            close(pdu_log->fds[i]);
    capture_finish(pdu_log->capture);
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
    key_values_add(line, json_object_get(entry->decoded, "ies"));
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

bool pdu_log_write(struct pdu_log *pdu_log, const char *mme, const struct capture_message *pdu,
                   json_t *decoded, struct error *error)
{
    static void (*const add[PDU_LOG_FILES])(struct buffer *, const struct entry *) = {
        [PDU_LOG_JSON] = add_log, [PDU_LOG_TRACE] = add_trace, [PDU_LOG_ARRIVALS] = add_arrival};

    struct entry entry = {mme, pdu, json_incref(decoded), .received = decoded != NULL};
    if (!decoded && (pdu_log->fds[PDU_LOG_JSON] >= 0 || pdu_log->fds[PDU_LOG_TRACE] >= 0)) {
        entry.decoded = json_object();
        sbcap_decode(pdu->data, pdu->size, entry.decoded);
    }
    bool done = !pdu_log->capture || capture_write(pdu_log->capture, pdu, error);
    struct buffer line = {0};
    for (size_t i = 0; done && i < PDU_LOG_FILES; i++) {
        if (pdu_log->fds[i] < 0)
            continue;
        line.length = 0;
        add[i](&line, &entry);
        done = write_all(pdu_log->fds[i], line.data, line.length) ||
               fail(error, STATUS_SYSTEM, "%s: cannot write: %m", pdu_log->paths.files[i]);
    }
    buffer_release(&line);
    json_decref(entry.decoded);
    return done;
}
