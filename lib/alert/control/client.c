#include "alert/control/client.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "util/base/local_socket.h"
#include "util/base/memory.h"

int control_connect(const struct config *config)
{
    char *path = string_format("%s/" CONTROL_SOCKET, config->state);
    int fd = local_connect(path);
    free(path);
    return fd;
}

void control_client_init(struct control_client *client)
{
    *client = (struct control_client){{.fd = -1}, json_object(), json_array(), 0};
}

void control_client_release(struct control_client *client)
{
    if (client->lines.fd >= 0)
        close(client->lines.fd);
    lines_release(&client->lines);
    json_decref(client->waiting);
    json_decref(client->returned);
}

static bool lose_service(struct control_client *client)
{
    const char *number;
    json_t *intent;
    json_object_foreach(client->waiting, number, intent)
        json_array_append(client->returned, intent);
    json_object_clear(client->waiting);
    close(client->lines.fd);
    client->lines.fd = -1;
    return false;
}

bool control_send(struct control_client *client, json_t *intent)
{
    char number[24];
    snprintf(number, sizeof number, "%lld", ++client->sent);
    json_object_set(client->waiting, number, intent);
    json_t *message = json_pack("{ss sO}", "number", number, "intent", intent);
    struct buffer line = {0};
    record_add_line(&line, message);
    signal(SIGPIPE, SIG_IGN);
    bool sent = write_all(client->lines.fd, line.data, line.length);
    buffer_release(&line);
    json_decref(message);
    return sent || lose_service(client);
}

bool control_receive(struct control_client *client)
{
    return (lines_fill(&client->lines, &(struct error){0}) && !client->lines.ended) ||
           lose_service(client);
}

struct control_reply control_take_reply(struct control_client *client, json_t *record)
{
    const char *number = record_string(record, "number", "");
    json_t *intent = json_object_get(client->waiting, number);
    json_t *report = json_object_get(record, "report");
    const json_t *error = json_object_get(report, "error");
    struct control_reply reply = {0};
    /* The service cannot send a Stop-All without its ledger, but a command can. */
    if (record_is(intent, "action", "stop_all") && record_is(error, "code", "ledger_failed"))
        json_array_append(client->returned, intent);
    else if (report)
        reply = (struct control_reply){report, record_flag(record, "refusal")
                                                   ? record_string(error, "message", "refused")
                                                   : NULL};
    json_object_del(client->waiting, number);
    return reply;
}
