#include "alert/track/outbox.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "util/base/clock.h"
#include "util/base/process.h"
#include "util/jsonl/record.h"

enum {
    POLL_MS = 2
};

/* In a file of memory, so that a command that never reads it cannot block us. */
static int input_of(const json_t *line)
{
    struct buffer text = {0};
    record_add_line(&text, line);
    int fd = process_memory_file("alarm");
    if (fd >= 0 && (!write_all(fd, text.data, text.length) || lseek(fd, 0, SEEK_SET) != 0)) {
        close(fd);
        fd = -1;
    }
    buffer_release(&text);
    return fd;
}

/* The command gets none of our descriptors, or whoever reads our output would wait for it too. */
static int spawn(pid_t *pid, char *command, int input)
{
    char *arguments[] = {(char[]){"sh"}, (char[]){"-c"}, command, NULL};
    return process_start(
        pid, &(struct process_setup){.path = "/bin/sh",
                                     .arguments = arguments,
                                     .files = {input, PROCESS_DEV_NULL, PROCESS_DEV_NULL},
                                     .file_count = 3});
}

static void end_first(struct alarm_outbox *outbox, struct tracker *tracker, const char *failure)
{
    tracker_alarm_delivered(tracker, json_array_get(outbox->lines, 0), failure);
    json_array_remove(outbox->lines, 0);
    outbox->running = 0;
}

static void start_first(struct alarm_outbox *outbox, const struct config *config,
                        struct tracker *tracker)
{
    if (!config->alarm_command) { /* a reload has taken it away */
        end_first(outbox, tracker, NULL);
        return;
    }
    int input = input_of(json_array_get(outbox->lines, 0));
    int result = input < 0 ? errno : spawn(&outbox->running, config->alarm_command, input);
    outbox->deadline = clock_steady_ms() + config->alarm_timeout_ms;
    if (input >= 0)
        close(input);
    if (result != 0) {
        char failure[128];
        snprintf(failure, sizeof failure, "cannot be run (%s)", strerror(result));
        end_first(outbox, tracker, failure);
    }
}

static void leave_running(struct alarm_outbox *outbox, struct tracker *tracker)
{
    pid_t *oldest = &outbox->slow[outbox->next_slow++ % MAX_SLOW_COMMANDS];
    if (*oldest) {
        kill(-*oldest, SIGKILL);
        waitpid(*oldest, NULL, 0);
    }
    *oldest = outbox->running;
    end_first(outbox, tracker, "is slow, and was left running");
}

static void look_at_running(struct alarm_outbox *outbox, struct tracker *tracker)
{
    int status = 0;
    if (waitpid(outbox->running, &status, WNOHANG) == 0) {
        if (clock_steady_ms() >= outbox->deadline)
            leave_running(outbox, tracker);
        return;
    }
    char failure[64];
    if (WIFEXITED(status))
        snprintf(failure, sizeof failure, "exited with status %d", WEXITSTATUS(status));
    else
        snprintf(failure, sizeof failure, "was ended by signal %d", WTERMSIG(status));
    end_first(outbox, tracker, status == 0 ? NULL : failure);
}

void outbox_advance(struct alarm_outbox *outbox, const struct config *config,
                    struct tracker *tracker)
{
    for (size_t i = 0; i < MAX_SLOW_COMMANDS; i++)
        if (outbox->slow[i] && waitpid(outbox->slow[i], NULL, WNOHANG) != 0)
            outbox->slow[i] = 0;
    if (outbox->running)
        look_at_running(outbox, tracker);
    while (!outbox->running && json_array_size(outbox->lines) > 0)
        start_first(outbox, config, tracker);
}

int outbox_timeout(const struct alarm_outbox *outbox)
{
    return json_array_size(outbox->lines) > 0 ? POLL_MS : -1;
}

void outbox_finish(struct alarm_outbox *outbox, const struct config *config,
                   struct tracker *tracker)
{
    int64_t deadline = clock_steady_ms() + config->alarm_timeout_ms;
    while (json_array_size(outbox->lines) > 0 && clock_steady_ms() < deadline) {
        usleep(POLL_MS * 1000);
        outbox_advance(outbox, config, tracker);
    }
    /* Beyond these, alarms stay in the ledger until the service next starts. */
    for (size_t i = 0; i < MAX_SLOW_COMMANDS && json_array_size(outbox->lines) > 0; i++) {
        if (!outbox->running)
            start_first(outbox, config, tracker);
        if (outbox->running)
            end_first(outbox, tracker, "is slow, and was left running");
    }
}
