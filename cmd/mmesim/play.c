/* Runs the simulator until it is told to quit. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lab/sim/console.h"
#include "mmesim/mmesim.h"
#include "util/base/clock.h"
#include "util/base/local_socket.h"
#include "util/base/memory.h"

enum {
    LOOK_AROUND_MS = 500
};

static volatile sig_atomic_t signalled;

static void on_signal(int number)
{
    signalled = number;
}

/* Only the child returns, with the pipe on which it says that it is ready. */
static int go_to_background(void)
{
    int ends[2], status = 0;
    char ready;
    /* A test runner or a pipeline would wait for any descriptor that stayed open here. */
    closefrom(STDERR_FILENO + 1);
    pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0) {
        tool_warn("cannot go to the background: %m");
        _exit(STATUS_SYSTEM);
    }
    close(ends[child != 0]);
    if (child == 0) {
        setsid();
        return ends[1];
    }
    if (read(ends[0], &ready, 1) == 1)
        _exit(STATUS_DONE);
    waitpid(child, &status, 0);
    _exit(WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SYSTEM);
}

/* In the background it closes a standard error that is a pipe, so that the reader sees its end. */
static void announce(const struct sim_server *server, int ready)
{
    if (ready < 0) {
        tool_warn("playing %zu MME%s with %zu cells", server->peer_count,
                  server->peer_count == 1 ? "" : "s", server->sim->network.cell_count);
        return;
    }
    int nowhere = open("/dev/null", O_RDWR);
    dup2(nowhere, STDIN_FILENO);
    dup2(nowhere, STDOUT_FILENO);
    if (!isatty(STDERR_FILENO) && lseek(STDERR_FILENO, 0, SEEK_CUR) < 0)
        dup2(nowhere, STDERR_FILENO);
    close(nowhere);
    write_all(ready, "", 1);
    close(ready);
}

static bool is_wanted(const struct options *options)
{
    return !signalled &&
           (!options->companion || kill(options->companion, 0) == 0 || errno == EPERM);
}

static bool serve(const struct options *options, struct simulation *sim, int control, int ready,
                  struct error *error)
{
    struct pdu_log pdu_log;
    if (!pdu_log_open(&pdu_log, &options->pdu_log, error)) {
        pdu_log_close(&pdu_log);
        return false;
    }
    struct sim_server server;
    struct console console = {.listener = control};
    bool started = sim_server_open(&server, sim, &pdu_log, options->free_ports != NULL, error) &&
                   (!options->free_ports || write_ports_file(&server, options->free_ports, error));
    if (started) {
        announce(&server, ready);
        while (!console.quitting && server.error.status == STATUS_DONE && is_wanted(options))
            console_run(&console, &server, LOOK_AROUND_MS);
        *error = server.error;
    }
    console_release(&console);
    sim_server_close(&server);
    pdu_log_close(&pdu_log);
    return error->status == STATUS_DONE;
}

static bool check_config(const struct options *options, const struct config *config,
                         struct error *error)
{
    if (!config->path)
        return fail(error, STATUS_USAGE, "no configuration; give one with -c FILE");
    if (config->mme_count == 0)
        return fail(error, STATUS_USAGE, "%s: no [mme] to play; add one", config->path);
    return !options->free_ports || check_ports_file(config, options->free_ports, error);
}

int play(const struct options *options)
{
    int ready = options->background ? go_to_background() : -1;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_signal}, NULL);
    sigaction(SIGTERM, &(struct sigaction){.sa_handler = on_signal}, NULL);
    signal(SIGPIPE, SIG_IGN);
    clock_run();

    struct config config;
    tool_config(&config, options->config);
    struct error error = {0};
    struct sim_network network;
    if (!check_config(options, &config, &error) || !network_load(&network, &config, &error))
        tool_die(&error);
    char *path = control_path(options, &config, true);
    int control = local_listen(path, &error);
    if (control < 0)
        tool_die(&error);

    struct simulation sim;
    simulation_init(&sim, &config, network);
    if (!serve(options, &sim, control, ready, &error))
        tool_complain(&error);
    unlink(path);
    close(control);
    free(path);
    simulation_release(&sim);
    config_release(&config);
    return tool_status();
}
