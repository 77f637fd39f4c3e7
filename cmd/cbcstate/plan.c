/* cbcstate plan, for the messages of one command. */
#include "cbcstate/cbcstate.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

#include "base/clock.h"

struct session {
    const struct options *options;
    struct planner planner;
    struct client client;
    bool tried_service;
    struct ids jobs; /* not reported yet; kept only with feedback */
};

void planner_flush(struct planner *planner)
{
    tool_write(planner->output.data, planner->output.length);
    buffer_release(&planner->output);
}

void feedback_drain(int fd)
{
    char rings[512];
    while (read(fd, rings, sizeof rings) > 0)
        continue;
}

static void note_job(struct session *session, int64_t job)
{
    if (job && session->options->feedback >= 0)
        ids_add(&session->jobs, job);
    planner_flush(&session->planner);
}

static void plan_here(struct session *session, json_t *intent)
{
    struct error refusal = {0};
    int64_t job = plan_intent(&session->planner, intent, &refusal);
    if (refusal.status != STATUS_DONE)
        tool_complain(&refusal);
    note_job(session, job);
}

/* The same message again only finishes what is undone, so it is safe to take one back. */
static void plan_returned(struct session *session)
{
    size_t i;
    json_t *intent;
    json_array_foreach(session->client.returned, i, intent)
        plan_here(session, intent);
    json_array_clear(session->client.returned);
}

static void look_for_service(struct session *session)
{
    const struct options *options = session->options;
    int fd = options->delegate ? service_connect(&options->config) : -1;
    session->tried_service = true;
    if (fd >= 0 && options->dry_run) {
        session->planner.serving = true;
        close(fd);
    } else {
        session->client.lines.fd = fd;
    }
}

static void take_intent(void *context, json_t *intent, const char *place)
{
    struct session *session = context;
    (void)place;
    if (!session->tried_service)
        look_for_service(session);
    while (json_object_size(session->client.waiting) >= CLIENT_WINDOW)
        client_receive(&session->client);
    plan_returned(session);
    if (session->client.lines.fd >= 0)
        client_send(&session->client, intent);
    else
        plan_here(session, intent);
}

/* What ends a job is recorded together with what must follow it, so look in this order. */
static void follow_up(struct session *session)
{
    struct error error = {0};
    int64_t job;
    size_t kept = 0;
    for (size_t i = 0; i < session->jobs.count; i++) {
        json_t *report = plan_report(&session->planner, session->jobs.items[i], &error);
        if (!report)
            session->jobs.items[kept++] = session->jobs.items[i];
        json_decref(report);
    }
    session->jobs.count = kept;
    if (error.status != STATUS_DONE || !plan_follow_up(&session->planner, &job, &error))
        tool_die(&error);
    note_job(session, job);
}

static void wait_once(struct session *session, struct lines *input)
{
    bool asking = json_object_size(session->client.waiting) > 0;
    struct pollfd watched[] = {
        {input->ended ? -1 : input->fd, POLLIN, 0},
        {session->options->feedback, POLLIN, 0},
        {asking ? session->client.lines.fd : -1, POLLIN, 0},
        {STDOUT_FILENO, 0, 0},
    };
    if (poll(watched, 4, -1) < 0)
        return;
    if (watched[3].revents)
        _exit(STATUS_SYSTEM); /* a later stage has gone, and has said why */
    if (watched[2].revents)
        client_receive(&session->client);
    if (watched[1].revents) {
        feedback_drain(session->options->feedback);
        follow_up(session);
    }
    struct error error = {0};
    if (watched[0].revents && !lines_fill(input, &error))
        tool_die(&error);
    tool_take_records(input, "standard input", take_intent, session);
    plan_returned(session);
}

static void plan_commands(struct session *session)
{
    const struct options *options = session->options;
    struct lines input = {.fd = STDIN_FILENO, .ended = options->argument_count > 0};
    if (input.ended)
        tool_each_record(options->argument_count, options->arguments, take_intent, session);
    plan_returned(session);
    while (!input.ended || session->jobs.count > 0 || json_object_size(session->client.waiting) > 0)
        wait_once(session, &input);
    lines_release(&input);
}

void command_plan(struct options *options)
{
    struct session session = {
        options, {&options->config, .dry_run = options->dry_run}, .tried_service = false};
    if (getrandom(&session.planner.run, sizeof session.planner.run, GRND_INSECURE) < 0)
        session.planner.run = clock_steady_ms() << 22 | getpid();
    client_open(&session.client);
    if (options->serve)
        plan_serve(options, &session.planner);
    else
        plan_commands(&session);
    client_release(&session.client);
    planner_release(&session.planner);
    free(session.jobs.items);
}
