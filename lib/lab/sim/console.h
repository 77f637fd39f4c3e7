/* The control socket's clients: a command a line in, a reply a line out. */
#ifndef LAB_SIM_CONSOLE_H
#define LAB_SIM_CONSOLE_H

#include "lab/sim/server.h"

/* Starts out as {.listener = FD}; the descriptor stays the caller's. */
struct console {
    int listener;
    struct console_client *clients;
    size_t client_count;
    /* A waiting client could not be accepted, so polling the listener would spin. */
    bool accept_failed;
    bool quitting;
};

/* Waits for `timeout_ms` at most, then serves the network and after it the clients. */
void console_run(struct console *console, struct sim_server *server, int timeout_ms);

/* A client that sent `quit` stays connected, so that it sees when the process has ended. */
void console_release(struct console *console);

#endif
