/* cbcstate backup and archive. */
#include "cbcstate/cbcstate.h"

#include <fcntl.h>
#include <unistd.h>

#include "base/clock.h"
#include "ledger/journal.h"

enum {
    ARCHIVE_BATCH = 1000, /* events in one transaction, which an alert may have to wait for */
    ARCHIVE_PAUSE_US = 2000,
};

void command_backup(struct options *options)
{
    struct error error = {0};
    struct ledger *ledger = open_existing(options);
    if (!ledger_backup(ledger, options->arguments[0], &error))
        tool_complain(&error);
    ledger_close(ledger);
}

struct archive {
    const char *path;
    int fd;
    struct error error;
};

static void archive_event(void *context, const json_t *event)
{
    struct archive *archive = context;
    struct buffer line = {0};
    record_add_line(&line, event);
    if (!write_all(archive->fd, line.data, line.length))
        error_set(&archive->error, STATUS_SYSTEM, "%s: cannot write it: %m", archive->path);
    buffer_release(&line);
}

/* An event leaves the ledger only once it is on the disk in the archive. */
void command_archive(struct options *options)
{
    if (options->until == INT64_MAX)
        tool_usage("archive needs --until TIME");
    struct ledger *ledger = open_existing(options);
    const char *path = options->arguments[0];
    struct archive archive = {path, open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0660), {0}};
    if (archive.fd < 0) {
        error_set(&archive.error, STATUS_USAGE, "%s: cannot make a new file: %m", path);
        tool_die(&archive.error);
    }
    int64_t total = 0;
    for (int64_t moved = ARCHIVE_BATCH; moved == ARCHIVE_BATCH; total += moved) {
        ledger_begin(ledger, clock_now());
        moved = ledger_prune(ledger, options->until, ARCHIVE_BATCH, archive_event, &archive);
        if (fsync(archive.fd) != 0)
            error_set(&archive.error, STATUS_SYSTEM, "%s: cannot write it: %m", path);
        if (archive.error.status != STATUS_DONE || !ledger_commit(ledger, &archive.error))
            tool_die(&archive.error);
        usleep(ARCHIVE_PAUSE_US);
    }
    tool_warn("moved %jd events to %s", (intmax_t)total, path);
    close(archive.fd);
    ledger_close(ledger);
}
