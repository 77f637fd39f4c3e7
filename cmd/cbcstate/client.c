/*
 * A command's side of the control socket. It sends {"number", "intent"}, and gets back
 * {"number", "report"}, with `refusal` where the service refused it.
 */
#include "cbcstate/cbcstate.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "util/base/local_socket.h"
#include "util/base/memory.h"

int service_connect(const struct config *config)
{
    char *path = string_format("%s/" CONTROL_SOCKET, config->state);
    int fd = local_connect(path);
    free(path);
    return fd;
}

void client_open(struct client *client)
{
    *client = (struct client){{.fd = -1}, json_object(), json_array(), 0};
}

void client_release(struct client *client)
{
    if (client->lines.fd >= 0)
        close(client->lines.fd);
    lines_release(&client->lines);
    json_decref(client->waiting);
    json_decref(client->returned);
}

static void lose_service(struct client *client)
{
    const char *number;
    json_t *intent;
    tool_warn("the service has gone; going on without it");
    json_object_foreach(client->waiting, number, intent)
        json_array_append(client->returned, intent);
    json_object_clear(client->waiting);
    close(client->lines.fd);
    client->lines.fd = -1;
}

void client_send(struct client *client, json_t *intent)
{
    char number[24];
    snprintf(number, sizeof number, "%lld", ++client->sent);
    json_object_set(client->waiting, number, intent);
    json_t *message = json_pack("{ss sO}", "number", number, "intent", intent);
    struct buffer line = {0};
    record_add_line(&line, message);
    signal(SIGPIPE, SIG_IGN);
    if (!write_all(client->lines.fd, line.data, line.length))
        lose_service(client);
    buffer_release(&line);
    json_decref(message);
}

static void take_reply(void *context, json_t *reply, const char *place)
{
    struct client *client = context;
    const char *number = record_string(reply, "number", "");
    json_t *intent = json_object_get(client->waiting, number);
    json_t *report = json_object_get(reply, "report");
    const json_t *error = json_object_get(report, "error");
    (void)place;
    if (record_is(intent, "action", "stop_all") && record_is(error, "code", "ledger_failed")) {
        json_array_append(client->returned, intent);
    } else if (report) {
        if (record_flag(reply, "refusal"))
            tool_warn("%s", record_string(error, "message", "refused"));
        json_t *record = json_pack("{sO}", "report", report);
        tool_emit(record);
        json_decref(record);
    }
    json_object_del(client->waiting, number);
}

void client_receive(struct client *client)
{
    struct error error = {0};
    bool open = lines_fill(&client->lines, &error) && !client->lines.ended;
    if (open)
        tool_take_records(&client->lines, CONTROL_SOCKET, take_reply, client);
    else
        lose_service(client);
}
