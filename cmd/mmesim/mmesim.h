/* The two sides of mmesim: the simulator, and the client that sends it control commands. */
#ifndef MMESIM_MMESIM_H
#define MMESIM_MMESIM_H

#include <sys/types.h>

#include "common/tool.h"
#include "lab/sim/server.h"

enum reply_style {
    FOR_PEOPLE,
    AS_JSON,
    AS_WORDS,
};

struct options {
    const char *config;
    const char *control;
    /* For the simulator */
    struct pdu_log_paths pdu_log;
    const char *free_ports;
    bool background;
    pid_t companion;
    /* For a command */
    enum reply_style style;
};

/* The control socket's path; the caller frees it. `make` makes the state directory. */
char *control_path(const struct options *options, const struct config *config, bool make);

/* These return the exit status. */
int play(const struct options *options);
int ask(const struct options *options, const json_t *command);
int relay(const struct options *options);

void print_reply(const char *command, json_t *reply, enum reply_style style);

/* The configuration again, with the ports that the server got. */
bool check_ports_file(const struct config *config, const char *path, struct error *error);
bool write_ports_file(const struct sim_server *server, const char *path, struct error *error);

#endif
