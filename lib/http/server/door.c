#include "http/server/state.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "http/server/listen.h"
#include "util/base/clock.h"
#include "util/base/memory.h"

/* TLS 1.2 and 1.3, with forward secrecy and authenticated ciphers only. */
#define TLS_PRIORITIES "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2:-RSA:-MAC-ALL:+AEAD"

enum {
    TICK_MS = 200,
    ARRIVALS_PER_TURN = 4, /* few, so that a handshake has its turns before it is crowded out */
    HEAD_MEMORY = 32 << 10,
};

/* libmicrohttpd wants a certificate to start. Each session gets the current one in its place. */
static int no_certificate(void)
{
    return -1;
}

/* We accept the connections ourselves, so that a listener can change while they stay. */
static bool start_daemon(struct gate *gate, struct error *error)
{
    bool secure = gate->kind == GATE_TLS;
    unsigned flags = MHD_USE_EPOLL | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME;
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)guest_notify, gate},
        {MHD_OPTION_URI_LOG_CALLBACK, (intptr_t)visit_begin, NULL},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)visit_end, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, INT_MAX, NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, HEAD_MEMORY, NULL},
        {secure ? MHD_OPTION_HTTPS_PRIORITIES : MHD_OPTION_END, 0, (char[]){TLS_PRIORITIES}},
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, (void *)no_certificate},
        {MHD_OPTION_END, 0, NULL},
    };
    gate->daemon = MHD_start_daemon(flags | (secure ? MHD_USE_TLS : 0), 0, NULL, NULL,
                                    visit_advance, NULL, MHD_OPTION_ARRAY, options, MHD_OPTION_END);
    return gate->daemon || fail(error, STATUS_SYSTEM, "libmicrohttpd cannot start");
}

static void set_listener(struct gate *gate, int listener)
{
    static const char *const purposes[] = {
        [GATE_TLS] = "listening on https",
        [GATE_PLAIN] = "listening on http",
        [GATE_MONITOR] = "metrics on http",
    };
    if (gate->listener >= 0)
        close(gate->listener);
    gate->listener = listener;
    if (listener >= 0) {
        struct address address = address_of_descriptor(listener);
        gate->door->log("%s://%s", purposes[gate->kind], address_format(&address).text);
    }
}

/* Opens every listener that `settings` adds or moves, or none. */
static bool move_listeners(struct door *door, const struct door_settings *settings,
                           struct error *error)
{
    int fresh[GATE_KINDS];
    for (size_t i = 0; i < GATE_KINDS; i++) {
        bool stays = door->gates[i].listener >= 0 &&
                     address_equal(&settings->addresses[i], &door->settings.addresses[i]);
        fresh[i] = settings->open[i] && !stays ? listen_open(&settings->addresses[i], error) : -1;
    }
    for (size_t i = 0; i < GATE_KINDS; i++) {
        if (error->status == STATUS_DONE && (fresh[i] >= 0 || !settings->open[i]))
            set_listener(&door->gates[i], fresh[i]);
        else if (fresh[i] >= 0)
            close(fresh[i]);
    }
    return error->status == STATUS_DONE;
}

static void log_warnings(const struct door *door)
{
    for (size_t i = 0; i < door->settings.warnings.count; i++)
        door->log("%s", door->settings.warnings.items[i]);
}

struct door *door_open(struct door_settings *settings, const char *tools, door_logger *log,
                       struct error *error)
{
    struct door *door = memory_zeroed(1, sizeof *door);
    *door = (struct door){*settings, string_copy(tools), log, .answers = json_object()};
    TAILQ_INIT(&door->queue);
    audit_open(&door->audit, settings->config.state);
    bool started = true;
    for (size_t i = 0; i < GATE_KINDS; i++) {
        door->gates[i] = (struct gate){door, (enum gate_kind)i, .listener = -1};
        TAILQ_INIT(&door->gates[i].guests);
        started &= start_daemon(&door->gates[i], error);
    }
    log_warnings(door);
    if (started && move_listeners(door, &door->settings, error))
        return door;
    door_close(door, &(struct error){0});
    return NULL;
}

static bool take_settings(struct door *door, struct error *error)
{
    struct config config;
    struct door_settings fresh;
    if (!config_load(&config, door->settings.config.path, error) ||
        !door_settings_make(&fresh, &config, error))
        return false;
    if (strcmp(fresh.config.state, door->settings.config.state) != 0)
        error_set(error, STATUS_USAGE, "a new state directory takes a restart");
    if (error->status != STATUS_DONE || !move_listeners(door, &fresh, error)) {
        door_settings_release(&fresh);
        return false;
    }
    door_settings_release(&door->settings);
    door->settings = fresh;
    log_warnings(door);
    return true;
}

bool door_reload(struct door *door, struct error *error)
{
    if (door->stopping)
        return fail(error, STATUS_USAGE, "the door is closing");
    door->reload_failed = !take_settings(door, error);
    return !door->reload_failed;
}

static void accept_guests(struct gate *gate)
{
    for (int i = 0; i < ARRIVALS_PER_TURN; i++) {
        struct sockaddr_storage peer;
        socklen_t length = sizeof peer;
        int fd = accept4(gate->listener, (struct sockaddr *)&peer, &length,
                         SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (fd < 0 && (errno == EMFILE || errno == ENFILE || errno == ENOMEM || errno == ENOBUFS))
            gate->rest_until_ms = clock_steady_ms() + TICK_MS;
        if (fd < 0)
            return;
        MHD_add_connection(gate->daemon, fd, (struct sockaddr *)&peer, length);
    }
}

void door_await(struct door *door, int wake)
{
    struct pollfd watched[2 * GATE_KINDS + 1] = {{wake, POLLIN, 0}}, *next = watched + 1;
    MHD_UNSIGNED_LONG_LONG timeout = door->hurry ? 0 : TICK_MS, wanted;
    for (const struct gate *gate = door->gates; gate < door->gates + GATE_KINDS; gate++) {
        int events = MHD_get_daemon_info(gate->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
        bool resting = clock_steady_ms() < gate->rest_until_ms;
        *next++ = (struct pollfd){events, POLLIN, 0};
        *next++ = (struct pollfd){resting ? -1 : gate->listener, POLLIN, 0};
        if (MHD_get_timeout(gate->daemon, &wanted) == MHD_YES && wanted < timeout)
            timeout = wanted;
    }
    poll(watched, COUNT_OF(watched), (int)timeout);
    door->hurry = false;
}

bool door_turn(struct door *door)
{
    struct error error = {0};
    bool empty = true;
    for (struct gate *gate = door->gates; gate < door->gates + GATE_KINDS; gate++) {
        if (gate->listener >= 0)
            accept_guests(gate);
        MHD_run(gate->daemon);
        guests_sweep(gate);
        empty &= TAILQ_EMPTY(&gate->guests);
    }
    queue_advance(door);
    if (!audit_advance(&door->audit, &error))
        door->log("%s; refusals wait to be logged", error.text);
    return !door->stopping || !empty;
}

void door_stop(struct door *door)
{
    door->stopping = true;
    for (size_t i = 0; i < GATE_KINDS; i++)
        set_listener(&door->gates[i], -1);
}

bool door_close(struct door *door, struct error *error)
{
    door_stop(door);
    for (size_t i = 0; i < GATE_KINDS; i++)
        if (door->gates[i].daemon)
            MHD_stop_daemon(door->gates[i].daemon);
    bool written = audit_close(&door->audit, error);
    queue_release(door);
    json_decref(door->answers);
    door_settings_release(&door->settings);
    free(door->tools);
    free(door);
    return written;
}
