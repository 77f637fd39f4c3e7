/*
 * Exercises lib/net/sctp with both ends in one process.
 *
 *     linktest udp|kernel SCENARIO [ARGUMENT...]
 *
 * Prints what the ends saw, for the test to judge.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/tool.h"
#include "net/sctp/link.h"
#include "util/base/clock.h"
#include "util/base/memory.h"

enum {
    LINGER_MS = 10000,
    TEST_PPID = 0x01020304,
    SHORTAGE_MS = 300,
    /* A loop that spins wakes up more often. A slow machine only lowers the count. */
    MAX_WAKEUPS = 50,
};

static struct link_loop *loop;
static bool over_udp;

struct server {
    const char *name;
    struct link_listener *listener;
    size_t octets;
    unsigned ended;
    bool echoes;
};

static struct link_endpoint make_endpoint(const char *addresses, unsigned port, unsigned udp_port)
{
    struct link_endpoint endpoint = {.port = port, .over_udp = over_udp, .udp_port = udp_port};
    strings_split(&endpoint.addresses, addresses, ",");
    return endpoint;
}

static void serve(struct server *server, const char *addresses, unsigned port, unsigned udp_port)
{
    struct link_endpoint endpoint = make_endpoint(addresses, port, udp_port);
    struct error error = {0};
    if (!(server->listener = link_listen(loop, &endpoint, server, &error)))
        tool_die(&error);
    strings_release(&endpoint.addresses);
}

static struct link *connect_to(const struct server *server, const char *addresses)
{
    struct link_endpoint endpoint = make_endpoint(addresses, link_listener_port(server->listener),
                                                  link_listener_udp_port(server->listener));
    struct link *link = link_connect(loop, &endpoint, NULL);
    strings_release(&endpoint.addresses);
    return link;
}

static void handle_server_event(struct server *server, const struct link_event *event)
{
    if (event->kind == LINK_DOWN) {
        server->ended++;
        link_close(event->link);
    } else if (event->kind == LINK_MESSAGE) {
        server->octets += event->size;
        if (server->echoes)
            link_send(event->link, event->ppid, event->data, event->size);
        else if (server->name)
            link_send(event->link, TEST_PPID, (const uint8_t *)server->name, strlen(server->name));
    }
}

/* Takes the next event. A server's, which has a context, is handled here and gives false. */
static bool step(struct link_event *event)
{
    while (!link_next(loop, event))
        link_wait(loop, NULL, 0, -1);
    if (event->context)
        handle_server_event(event->context, event);
    return !event->context;
}

static struct link_event await_reply(void)
{
    struct link_event event;
    while (!step(&event) || event.kind == LINK_UP)
        continue;
    return event;
}

static void print_reply(void)
{
    struct link_event event = await_reply();
    if (event.kind == LINK_DOWN)
        printf("down: %s\n", event.reason);
    else
        printf("%.*s\n", (int)event.size, event.data);
}

static struct link *ask_name(const struct server *server, const char *addresses)
{
    struct link *link = connect_to(server, addresses);
    link_send(link, TEST_PPID, (const uint8_t *)"?", 1);
    print_reply();
    return link;
}

static uint8_t *make_message(size_t size)
{
    uint8_t *data = memory_zeroed(size, 1);
    for (size_t i = 0; i < size; i++)
        data[i] = (uint8_t)(i % 251);
    return data;
}

/* echo LISTEN CONNECT SIZE... */
static void echo(char **arguments)
{
    struct server server = {.echoes = true};
    serve(&server, arguments[0], 0, 0);
    struct link *link = connect_to(&server, arguments[1]);
    for (char **next = arguments + 2; *next; next++) {
        size_t size = tool_number("size", *next, 1, SIZE_MAX);
        uint8_t *data = make_message(size);
        link_send(link, TEST_PPID, data, size);
        struct link_event event = await_reply();
        bool same = event.size == size && !memcmp(event.data, data, size);
        free(data);
        if (event.kind == LINK_DOWN) {
            printf("down: %s\n", event.reason);
            return;
        }
        printf("%zu %s\n", size, same && event.ppid == TEST_PPID ? "same" : "differs");
    }
}

/* parting COUNT SIZE: sends and closes before the link is even up. */
static void close_early(char **arguments)
{
    struct server server = {0};
    serve(&server, "127.0.0.1", 0, 0);
    struct link *link = connect_to(&server, "127.0.0.1");
    size_t size = tool_number("size", arguments[1], 1, LINK_MAX_MESSAGE);
    uint8_t *data = make_message(size);
    for (uint64_t count = tool_number("count", arguments[0], 1, 100000); count > 0; count--)
        link_send(link, TEST_PPID, data, size);
    free(data);
    link_close(link);
    for (struct link_event event; !server.ended;)
        step(&event);
    printf("%zu\n", server.octets);
}

/* crowd ROUNDS CLIENTS: in each round, that many clients connect at once and ask. */
static void many_clients(char **arguments)
{
    struct server server = {.name = "here"};
    serve(&server, "127.0.0.1", 0, 0);
    uint64_t clients = tool_number("clients", arguments[1], 1, 10000), answered = 0;
    for (uint64_t round = tool_number("rounds", arguments[0], 1, 1000000); round > 0; round--) {
        for (uint64_t i = 0; i < clients; i++)
            link_send(connect_to(&server, "127.0.0.1"), TEST_PPID, (const uint8_t *)"?", 1);
        for (uint64_t i = 0; i < clients; i++) {
            struct link_event event = await_reply();
            answered += event.kind == LINK_MESSAGE;
            link_close(event.link);
        }
    }
    for (struct link_event event; server.ended < answered;)
        step(&event);
    printf("%ju\n", (uintmax_t)answered);
}

/* sharing: listeners that differ only in a port or an address each get their own clients. */
static void sharing(char **arguments)
{
    (void)arguments;
    struct server servers[] = {{.name = "first"},
                               {.name = "other SCTP port"},
                               {.name = "other address"},
                               {.name = "other UDP port"}};
    serve(&servers[0], "127.0.0.1", 0, 0);
    unsigned port = link_listener_port(servers[0].listener);
    unsigned udp_port = link_listener_udp_port(servers[0].listener);
    serve(&servers[1], "127.0.0.1", 0, udp_port);
    serve(&servers[2], "127.0.0.2", port, udp_port);
    serve(&servers[3], "127.0.0.1", over_udp ? port : 0, 0);
    for (size_t i = 0; i < COUNT_OF(servers); i++)
        ask_name(&servers[i], i == 2 ? "127.0.0.2" : "127.0.0.1");
}

/* outage: a suspended listener drops its link and refuses a new one, until it resumes. */
static void outage(char **arguments)
{
    (void)arguments;
    struct server server = {.name = "here"};
    serve(&server, "127.0.0.1", 0, 0);
    ask_name(&server, "127.0.0.1");
    link_listener_suspend(server.listener);
    print_reply();
    ask_name(&server, "127.0.0.1");
    struct error error = {0};
    if (!link_listener_resume(server.listener, &error))
        tool_die(&error);
    ask_name(&server, "127.0.0.1");
}

/* famine: a client connects while the process has no descriptor left to accept it with. */
static void no_descriptors(char **arguments)
{
    (void)arguments;
    struct server server = {.name = "here"};
    serve(&server, "127.0.0.1", 0, 0);
    link_send(connect_to(&server, "127.0.0.1"), TEST_PPID, (const uint8_t *)"?", 1);
    struct rlimit usual;
    int first_free = dup(STDOUT_FILENO);
    close(first_free);
    getrlimit(RLIMIT_NOFILE, &usual);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){(rlim_t)first_free, usual.rlim_max});
    unsigned wakeups = 0;
    bool served = false;
    for (int64_t end = clock_steady_ms() + SHORTAGE_MS; clock_steady_ms() < end; wakeups++) {
        link_wait(loop, NULL, 0, SHORTAGE_MS);
        for (struct link_event event; link_next(loop, &event);)
            served |= event.context != NULL;
    }
    puts(served ? "served" : wakeups > MAX_WAKEUPS ? "spun" : "rested");
    setrlimit(RLIMIT_NOFILE, &usual);
    if (!served)
        print_reply();
}

static const struct {
    const char *name;
    void (*run)(char **arguments);
    int arguments;
} scenarios[] = {
    {"echo", echo, 3},       {"parting", close_early, 2}, {"crowd", many_clients, 2},
    {"sharing", sharing, 0}, {"outage", outage, 0},       {"famine", no_descriptors, 0},
};

int main(int argc, char **argv)
{
    tool_init("linktest", "");
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        if (argc < 3 + scenarios[i].arguments || strcmp(argv[2], scenarios[i].name) != 0)
            continue;
        over_udp = strcmp(argv[1], "udp") == 0;
        loop = link_loop_new();
        scenarios[i].run(argv + 3);
        link_loop_free(loop, LINGER_MS);
        return 0;
    }
    tool_usage("no such scenario");
}
