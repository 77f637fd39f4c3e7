/* cbcstate plan --serve: takes intents on the control socket, and acts when the time has come. */
#include "cbcstate/cbcstate.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/base/local_socket.h"
#include "util/base/memory.h"

enum {
    TICK_MS = 250,
    MAX_CALLERS = 512, /* further ones wait in the socket's queue */
};

enum {
    WATCH_SIGNALS,
    WATCH_FEEDBACK,
    WATCH_OUTPUT,
    WATCH_LISTENER,
    WATCH_CALLERS,
};

struct caller {
    struct service *service;
    struct lines lines;
    struct buffer replies;
    json_t *waiting; /* a list of replies, each with its `job` */
};

struct service {
    struct options *options;
    struct planner *planner;
    char *socket_path;
    int listener; /* -1 once it is stopping */
    int signals;
    bool resting; /* accept() failed, so the listener waits a turn */
    bool failing; /* the last follow-up did, and has said so */
    struct caller *callers[MAX_CALLERS];
    size_t caller_count;
};

static void take_message(void *context, json_t *message, const char *place)
{
    struct caller *caller = context;
    struct planner *planner = caller->service->planner;
    json_t *intent = json_object_get(message, "intent");
    struct error refusal = {0};
    (void)place;
    if (!json_is_object(intent))
        return;
    int64_t job = plan_intent(planner, intent, &refusal);
    json_t *reply = json_pack("{ss sI sb}", "number", record_string(message, "number", ""), "job",
                              (json_int_t)job, "refusal", refusal.status != STATUS_DONE);
    if (job) {
        planner_flush(planner);
        json_array_append(caller->waiting, reply);
    } else { /* the ledger failed, and the output is the report that says so */
        tool_warn("%s", refusal.text);
        json_object_update_new(reply, record_parse((char *)planner->output.data,
                                                   planner->output.length, &(struct error){0}));
        planner->output.length = 0;
        record_add_line(&caller->replies, reply);
    }
    json_decref(reply);
}

static void collect_reports(struct caller *caller)
{
    for (size_t i = 0; i < json_array_size(caller->waiting);) {
        struct error error = {0};
        json_t *reply = json_array_get(caller->waiting, i);
        json_t *report =
            plan_report(caller->service->planner, record_integer(reply, "job", 0), &error);
        if (error.status != STATUS_DONE)
            tool_die(&error);
        if (!report) {
            i++;
            continue;
        }
        json_object_set_new(reply, "report", report);
        record_add_line(&caller->replies, reply);
        json_array_remove(caller->waiting, i);
    }
}

/* False once the caller has gone. Its jobs go on without it. */
static bool serve_caller(struct caller *caller, short events)
{
    struct buffer *replies = &caller->replies;
    if (events & (POLLHUP | POLLERR | POLLIN)) {
        if (!lines_fill(&caller->lines, &(struct error){0}) || caller->lines.ended)
            return false;
        tool_take_records(&caller->lines, CONTROL_SOCKET, take_message, caller);
    }
    ssize_t sent =
        replies->length ? send(caller->lines.fd, replies->data, replies->length, MSG_NOSIGNAL) : 0;
    if (sent > 0)
        memmove(replies->data, replies->data + sent, replies->length -= (size_t)sent);
    bool idle = replies->length == 0 && json_array_size(caller->waiting) == 0;
    return (sent >= 0 || errno == EAGAIN) && !(idle && caller->service->listener < 0);
}

static void hang_up(struct caller *caller)
{
    close(caller->lines.fd);
    lines_release(&caller->lines);
    buffer_release(&caller->replies);
    json_decref(caller->waiting);
    free(caller);
}

static void accept_caller(struct service *service)
{
    int fd = accept4(service->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    service->resting = fd < 0;
    if (fd < 0)
        return;
    struct caller *caller = memory_zeroed(1, sizeof *caller);
    *caller = (struct caller){service, {.fd = fd}, .waiting = json_array()};
    service->callers[service->caller_count++] = caller;
}

static void take_signal(struct service *service)
{
    struct signalfd_siginfo signal;
    if (read(service->signals, &signal, sizeof signal) != sizeof signal || service->listener < 0)
        return;
    if (signal.ssi_signo == SIGINT || signal.ssi_signo == SIGTERM) {
        unlink(service->socket_path);
        close(service->listener);
        service->listener = -1;
    } else if (signal.ssi_signo == SIGHUP && reload_config(&service->options->config, false)) {
        buffer_add_string(&service->planner->output, "{\"control\":\"reload\"}\n");
        tool_warn("the configuration was read again");
    }
}

static void follow_up(struct service *service)
{
    struct error error = {0};
    int64_t job;
    bool done = plan_follow_up(service->planner, &job, &error);
    if (!done && !service->failing)
        tool_warn("%s; trying again", error.text);
    service->failing = !done;
    planner_flush(service->planner);
}

static void serve_once(struct service *service)
{
    bool open = service->listener >= 0;
    struct pollfd watched[WATCH_CALLERS + MAX_CALLERS] = {
        [WATCH_SIGNALS] = {service->signals, POLLIN, 0},
        [WATCH_FEEDBACK] = {service->options->feedback, POLLIN, 0},
        [WATCH_OUTPUT] = {STDOUT_FILENO, 0, 0},
        [WATCH_LISTENER] = {service->caller_count < MAX_CALLERS && !service->resting
                                ? service->listener
                                : -1,
                            POLLIN, 0},
    };
    for (size_t i = 0; i < service->caller_count; i++)
        watched[WATCH_CALLERS + i] = (struct pollfd){
            service->callers[i]->lines.fd,
            (short)((open ? POLLIN : 0) | (service->callers[i]->replies.length ? POLLOUT : 0)), 0};
    poll(watched, WATCH_CALLERS + service->caller_count, TICK_MS);
    service->resting = false;
    if (watched[WATCH_OUTPUT].revents)
        _exit(STATUS_SYSTEM); /* a later stage has gone */
    if (watched[WATCH_SIGNALS].revents)
        take_signal(service);
    if (watched[WATCH_FEEDBACK].revents)
        feedback_drain(service->options->feedback);

    size_t kept = 0;
    for (size_t i = 0; i < service->caller_count; i++) {
        if (watched[WATCH_FEEDBACK].revents)
            collect_reports(service->callers[i]);
        if (serve_caller(service->callers[i], watched[WATCH_CALLERS + i].revents))
            service->callers[kept++] = service->callers[i];
        else
            hang_up(service->callers[i]);
    }
    service->caller_count = kept;
    follow_up(service);
    if (watched[WATCH_LISTENER].revents && service->listener >= 0)
        accept_caller(service);
}

/* The lock on the state directory lasts as long as the process. */
static bool listen_alone(struct service *service, struct error *error)
{
    const struct config *config = &service->options->config;
    if (!(service->socket_path = config_state_path(config, CONTROL_SOCKET, error)))
        return false;
    if (flock(open(config->state, O_RDONLY | O_DIRECTORY | O_CLOEXEC), LOCK_EX | LOCK_NB) != 0)
        return fail(error, STATUS_USAGE, "%s: %s", config->state,
                    errno == EWOULDBLOCK ? "another cbcctl serve is running here"
                                         : strerror(errno));
    umask(0117);
    service->listener = local_listen(service->socket_path, error);
    umask(0007);
    return service->listener >= 0;
}

void plan_serve(struct options *options, struct planner *planner)
{
    if (options->feedback < 0 || options->dry_run)
        tool_usage("plan --serve needs --feedback, and cannot be a dry run");
    struct service service = {options, planner, .signals = tool_catch_signals()};
    struct error error = {0};
    planner->serving = true;
    tool_allow_many_descriptors();
    if (!listen_alone(&service, &error) || !plan_take_over(planner, &error))
        tool_die(&error);
    buffer_add_string(&planner->output, "{\"control\":\"start\"}\n");
    follow_up(&service);
    tool_warn("serving on %s", service.socket_path);
    while (service.listener >= 0 || service.caller_count > 0)
        serve_once(&service);
    free(service.socket_path);
}
