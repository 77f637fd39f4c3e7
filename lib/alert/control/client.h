/*
 * A command's side of the control socket, by which it hands its intents to the running service.
 * It sends lines of {"number", "intent"}. For each it gets {"number", "report"}, with `refusal`
 * true where it was the service that refused the intent.
 */
#ifndef ALERT_CONTROL_CLIENT_H
#define ALERT_CONTROL_CLIENT_H

#include "util/config/config.h"
#include "util/jsonl/record.h"

#define CONTROL_SOCKET "control.sock"

enum {
    CONTROL_WINDOW = 16, /* the intents that a client may have waiting at once */
};

struct control_client {
    struct lines lines; /* the replies; its `fd` is -1 while there is no service */
    json_t *waiting;    /* the intents without a reply, by their number */
    json_t *returned;   /* those that the service could not finish, for the caller to plan */
    json_int_t sent;
};

/* A connection to the service, or -1 where none is running. */
int control_connect(const struct config *config);

/* It starts without a connection: put one into `lines.fd`. */
void control_client_init(struct control_client *client);
void control_client_release(struct control_client *client);

/* Both are false where the service has gone. The waiting intents are then in `returned`. */
bool control_send(struct control_client *client, json_t *intent);
bool control_receive(struct control_client *client);

struct control_reply {
    json_t *report;      /* NULL where there is none to print */
    const char *refusal; /* why the service refused the intent, or NULL */
};

/* Takes a record from `lines`. The result borrows from it. */
struct control_reply control_take_reply(struct control_client *client, json_t *record);

#endif
