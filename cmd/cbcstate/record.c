/* cbcstate record: events in, reports and alarms out. */
#include "cbcstate/cbcstate.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include "alert/track/outbox.h"
#include "util/base/clock.h"

enum {
    /* Events that wait in the pipe share a commit, as long as `plan` can be kept waiting. */
    BATCH_MS = 50,
    PIPE_SIZE = 1 << 20,
};

struct recorder {
    struct options *options;
    struct tracker *tracker;
    struct alarm_outbox outbox;
};

static void take_event(void *context, json_t *record, const char *place)
{
    struct recorder *recorder = context;
    (void)place;
    if (record_is(record, "control", "reload") && recorder->options->config.path)
        reload_config(&recorder->options->config, true);
    tracker_take(recorder->tracker, record);
}

static void commit(struct recorder *recorder, bool end)
{
    const struct options *options = recorder->options;
    struct tracker_output output = {json_array(), recorder->outbox.lines, json_array(), false};
    struct error error = {0};
    if (!tracker_commit(recorder->tracker, end, &output, &error)) {
        error_prefix(&error, "the answers cannot be recorded, so send the same message again");
        tool_die(&error);
    }
    /* If the pipe is full, `plan` will wake all the same. */
    if (output.changed && options->feedback >= 0)
        (void)!write(options->feedback, "\n", 1);
    size_t i;
    json_t *item;
    if (options->serve)
        json_array_foreach(output.notes, i, item)
            tool_warn("%s", record_string(item, "message", ""));
    else
        json_array_foreach(output.reports, i, item)
            print_report(options, item);
    json_decref(output.reports);
    json_decref(output.notes);
}

static bool is_readable(int fd, int timeout)
{
    return poll(&(struct pollfd){fd, POLLIN, 0}, 1, timeout) > 0;
}

static void take_batch(struct recorder *recorder, struct lines *input)
{
    int64_t deadline = clock_steady_ms() + BATCH_MS;
    do {
        struct error error = {0};
        if (!lines_fill(input, &error))
            tool_die(&error);
        tool_take_records(input, "standard input", take_event, recorder);
    } while (!input->ended && clock_steady_ms() < deadline && is_readable(input->fd, 0));
}

static void record_stream(struct recorder *recorder)
{
    struct lines input = {.fd = STDIN_FILENO};

    fcntl(input.fd, F_SETPIPE_SZ, PIPE_SIZE);
    while (!input.ended) {
        int jobs = tracker_timeout(recorder->tracker), alarms = outbox_timeout(&recorder->outbox);
        if (is_readable(input.fd, jobs < 0 || (alarms >= 0 && alarms < jobs) ? alarms : jobs))
            take_batch(recorder, &input);
        outbox_advance(&recorder->outbox, &recorder->options->config, recorder->tracker);
        commit(recorder, false);
    }
    lines_release(&input);
}

void command_record(struct options *options)
{
    struct recorder recorder = {
        options, tracker_new(&options->config, options->serve), {.lines = json_array()}};
    if (options->argument_count > 0)
        tool_each_record(options->argument_count, options->arguments, take_event, &recorder);
    else
        record_stream(&recorder);
    commit(&recorder, true);
    outbox_finish(&recorder.outbox, &options->config, recorder.tracker);
    commit(&recorder, true);
    json_decref(recorder.outbox.lines);
    tracker_free(recorder.tracker);
}
