#include "lab/sim/console.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "lab/sim/control.h"
#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

enum {
    WAIT_STEP_MS = 50, /* how soon a command that waits sees its time-out */
};

struct console_client {
    struct lines input;
    struct buffer output;
    size_t written;
    json_t *waiting;
    int64_t waiting_since;
    bool broken;
    bool asked_to_quit;
};

static void client_release(struct console_client *client)
{
    if (!client->asked_to_quit)
        close(client->input.fd);
    lines_release(&client->input);
    buffer_release(&client->output);
    json_decref(client->waiting);
}

/* The reply to the next command, or NULL where there is none for now. */
static json_t *next_reply(struct console_client *client, struct sim_server *server)
{
    struct error error = {0};
    if (!client->waiting) {
        size_t length;
        const char *line = lines_take(&client->input, &length);
        if (!line)
            return NULL;
        client->waiting = record_parse(line, length, &error);
        client->waiting_since = clock_steady_ms();
    }
    if (!client->waiting)
        return control_refusal(&error);
    json_t *reply = control_run(server, client->waiting, clock_steady_ms() - client->waiting_since);
    if (reply) {
        client->asked_to_quit =
            record_is(client->waiting, "command", "quit") && record_flag(reply, "ok");
        json_decref(client->waiting);
        client->waiting = NULL;
    }
    return reply;
}

static void flush(struct console_client *client)
{
    if (client->output.length == 0)
        return;
    ssize_t sent = send(client->input.fd, client->output.data + client->written,
                        client->output.length - client->written, MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent < 0)
        client->broken = errno != EAGAIN && errno != EINTR;
    else
        client->written += (size_t)sent;
    if (client->written == client->output.length) {
        buffer_release(&client->output);
        client->written = 0;
    }
}

/* Returns false when the client is finished and can be closed. */
static bool serve(struct console_client *client, struct sim_server *server, short events)
{
    struct error error = {0};
    if (events & POLLIN && !client->input.ended && !lines_fill(&client->input, &error))
        return false;
    for (json_t *reply; !client->asked_to_quit && (reply = next_reply(client, server));) {
        record_add_line(&client->output, reply);
        json_decref(reply);
    }
    flush(client);
    if (client->broken || (client->input.ended && events & (POLLHUP | POLLERR)))
        return false;
    return !client->input.ended || client->waiting || client->output.length > 0;
}

static void accept_client(struct console *console)
{
    int fd = accept4(console->listener, NULL, NULL, SOCK_CLOEXEC);
    console->accept_failed = fd < 0 && errno != EAGAIN;
    if (fd < 0)
        return;
    console->clients =
        memory_grow(console->clients, console->client_count, sizeof(struct console_client));
    console->clients[console->client_count++].input.fd = fd;
}

void console_run(struct console *console, struct sim_server *server, int timeout_ms)
{
    size_t count = console->client_count, kept = 0;
    struct pollfd *fds = memory_zeroed(count + 1, sizeof *fds);
    for (size_t i = 0; i < count; i++) {
        const struct console_client *client = &console->clients[i];
        fds[i].fd = client->input.fd;
        fds[i].events =
            (short)((client->input.ended ? 0 : POLLIN) | (client->output.length ? POLLOUT : 0));
        timeout_ms = client->waiting ? WAIT_STEP_MS : timeout_ms;
    }
    fds[count] =
        (struct pollfd){.fd = console->accept_failed ? -1 : console->listener, .events = POLLIN};
    sim_server_run(server, fds, count + 1, console->accept_failed ? WAIT_STEP_MS : timeout_ms);

    for (size_t i = 0; i < count; i++) {
        struct console_client client = console->clients[i];
        if (serve(&client, server, fds[i].revents))
            console->clients[kept++] = client;
        else
            client_release(&client);
        console->quitting |= client.asked_to_quit;
    }
    console->client_count = kept;
    if (fds[count].revents || console->accept_failed)
        accept_client(console);
    free(fds);
}

void console_release(struct console *console)
{
    for (size_t i = 0; i < console->client_count; i++)
        client_release(&console->clients[i]);
    free(console->clients);
}
