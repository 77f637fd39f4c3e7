/* The subcommands of cbcstate, and their options. */
#ifndef CBCSTATE_H
#define CBCSTATE_H

#include "alert/plan/plan.h"
#include "common/tool.h"

#define CONTROL_SOCKET "control.sock"

enum format {
    FORMAT_TEXT,
    FORMAT_JSON,
    FORMAT_CAP,
};

struct options {
    struct config config;
    enum format format;
    bool dry_run;
    bool delegate;
    bool serve;
    bool all;
    bool brief;
    int feedback; /* a pipe from `record` back to `plan`, or -1 */
    struct strings ids;
    const char *sender;
    const char *status;
    const char *cbe;
    int64_t since;
    int64_t until;
    int argument_count;
    char **arguments;
};

void command_plan(struct options *options);
void command_record(struct options *options);
void command_intent(struct options *options);
void command_status(struct options *options);
void command_report(struct options *options);
void command_cells(struct options *options);
void command_log(struct options *options);
void command_backup(struct options *options);
void command_archive(struct options *options);

/* main.c: keeps the old configuration, and says why, if the new one will not do. */
bool reload_config(struct config *config, bool quietly);

/* view.c */
const char *only_id(const struct options *options);
void print_report(const struct options *options, const json_t *report);
struct ledger *open_existing(const struct options *options);

/* plan.c: writes and empties the planner's output; and reads what the feedback pipe holds. */
void planner_flush(struct planner *planner);
void feedback_drain(int fd);

/* serve.c */
void plan_serve(struct options *options, struct planner *planner);

/* client.c: the way to a running service. */
enum {
    CLIENT_WINDOW = 16, /* intents under way at once */
};

struct client {
    struct lines lines; /* its `fd` is -1 where no service runs */
    json_t *waiting;    /* the intents under way, by their number */
    json_t *returned;   /* those that the service could not finish, for the caller to plan */
    json_int_t sent;
};

int service_connect(const struct config *config);
void client_open(struct client *client);
void client_release(struct client *client);
void client_send(struct client *client, json_t *intent);
void client_receive(struct client *client);

#endif
