/* The client side: sends control commands to a running simulator. */
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "mmesim/mmesim.h"
#include "util/base/local_socket.h"
#include "util/base/memory.h"

#define SOCKET_NAME "mmesim.sock"

char *control_path(const struct options *options, const struct config *config, bool make)
{
    if (options->control)
        return string_copy(options->control);
    if (!make)
        return string_format("%s/" SOCKET_NAME, config->state);
    struct error error = {0};
    char *path = config_state_path(config, SOCKET_NAME, &error);
    if (!path)
        tool_die(&error);
    return path;
}

static struct lines call(const struct options *options)
{
    struct config config = {0};
    if (!options->control)
        tool_config(&config, options->config);
    char *path = control_path(options, &config, false);
    struct lines socket = {.fd = local_connect(path)};
    if (socket.fd < 0) {
        tool_warn("%s: no mmesim answers: %m; start one with mmesim -c FILE --background", path);
        _exit(STATUS_SYSTEM);
    }
    signal(SIGPIPE, SIG_IGN);
    free(path);
    config_release(&config);
    return socket;
}

static json_t *converse(struct lines *socket, const json_t *command)
{
    struct error error = {0};
    struct buffer line = {0};
    record_add_line(&line, command);
    bool alive = write_all(socket->fd, line.data, line.length);
    buffer_release(&line);
    json_t *reply = NULL;
    while (alive && !(reply = record_take(socket, &error)))
        alive = !socket->ended && lines_fill(socket, &error);
    if (!reply) {
        error_set(&error, STATUS_SYSTEM, "the simulator has ended without an answer");
        tool_die(&error);
    }
    /* The socket closes when the simulator has given up its ports and ended. */
    if (record_is(command, "command", "quit") && record_flag(reply, "ok"))
        while (!socket->ended && lines_fill(socket, &error))
            continue;
    return reply;
}

static void complain_of(const json_t *reply)
{
    const json_t *error = json_object_get(reply, "error");
    if (!error)
        return;
    tool_warn("%s", record_string(error, "message", ""));
    tool_raise_status((enum status)record_integer(error, "status", STATUS_SYSTEM));
}

static int hang_up(struct lines *socket)
{
    close(socket->fd);
    lines_release(socket);
    return tool_status();
}

int ask(const struct options *options, const json_t *command)
{
    struct lines socket = call(options);
    json_t *reply = converse(&socket, command);
    complain_of(reply);
    if (options->style == AS_JSON)
        tool_emit(reply);
    else if (record_flag(reply, "ok"))
        print_reply(record_string(command, "command", ""), reply, options->style);
    json_decref(reply);
    return hang_up(&socket);
}

static void relay_one(void *socket, json_t *command, const char *place)
{
    (void)place;
    json_t *reply = record_is_refused(command) ? json_pack("{sb sO}", "ok", false, "error",
                                                           json_object_get(command, "error"))
                                               : converse(socket, command);
    if (!record_is_refused(command))
        complain_of(reply);
    tool_emit(reply);
    json_decref(reply);
}

int relay(const struct options *options)
{
    struct lines socket = call(options);
    tool_each_record(0, NULL, relay_one, &socket);
    return hang_up(&socket);
}
