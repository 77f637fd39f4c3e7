/*
 * getaddrinfo() blocks and cannot be cancelled, so each name gets a thread, which shares nothing
 * and sends its answer through a socket.
 */
#include "net/sctp/resolve.h"

#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/base/clock.h"
#include "util/base/memory.h"

/* Once some addresses of a peer are known, its other names get this long from the start. */
enum {
    SLOW_NAME_MS = 250
};

struct query {
    int fd;
    char name[];
};

struct query_result {
    struct link_addresses found;
    struct error error;
};

static void add_address(struct link_addresses *list, const struct address *address)
{
    for (size_t i = 0; i < list->count; i++)
        if (address_equal(&list->items[i], address))
            return;
    if (list->count < LINK_MAX_ADDRESSES)
        list->items[list->count++] = *address;
}

static bool resolve(const char *name, int flags, struct link_addresses *found, struct error *error)
{
    struct addrinfo hints = {.ai_socktype = SOCK_DGRAM, .ai_flags = flags}, *results;
    int code = getaddrinfo(name, NULL, &hints, &results);
    if (code != 0)
        return fail(error, STATUS_NETWORK, "cannot find the address of '%s': %s", name,
                    gai_strerror(code));
    for (const struct addrinfo *result = results; result; result = result->ai_next) {
        struct sockaddr_storage socket = {0};
        memcpy(&socket, result->ai_addr, result->ai_addrlen);
        struct address address = address_from_socket(&socket);
        add_address(found, &address);
    }
    freeaddrinfo(results);
    return true;
}

static void *run_query(void *argument)
{
    struct query *query = argument;
    struct query_result answer = {0};
    resolve(query->name, 0, &answer.found, &answer.error);
    send(query->fd, &answer, sizeof answer, MSG_NOSIGNAL);
    close(query->fd);
    free(query);
    return NULL;
}

/* Signals stay with the main thread. Returns an errno value. */
static int start_thread(struct query *query)
{
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    pthread_t thread;
    int code = pthread_create(&thread, NULL, run_query, query);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (code == 0)
        pthread_detach(thread);
    return code;
}

static int start_query(const char *name, int reply_to)
{
    int fd = fcntl(reply_to, F_DUPFD_CLOEXEC, 0);
    if (fd < 0)
        return errno;
    size_t size = strlen(name) + 1;
    struct query *query = memory_zeroed(1, sizeof *query + size);
    query->fd = fd;
    memcpy(query->name, name, size);
    int code = start_thread(query);
    if (code != 0) {
        close(fd);
        free(query);
    }
    return code;
}

void lookup_start(struct name_lookup *lookup, const struct strings *names)
{
    *lookup = (struct name_lookup){.fd = -1, .started = clock_steady_ms()};
    int ends[2] = {-1, -1};
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        if (resolve(name, AI_NUMERICHOST, &lookup->found, &(struct error){0}))
            continue;
        bool open = ends[0] >= 0 || !socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends);
        int code = open ? start_query(name, ends[1]) : errno;
        if (code == 0)
            lookup->waiting++;
        else
            error_set(&lookup->error, STATUS_SYSTEM, "cannot look up '%s': %s", name,
                      strerror(code));
    }
    if (ends[1] >= 0)
        close(ends[1]);
    lookup->fd = ends[0];
}

void lookup_read(struct name_lookup *lookup)
{
    struct query_result answer;
    while (recv(lookup->fd, &answer, sizeof answer, MSG_DONTWAIT) == (ssize_t)sizeof answer) {
        lookup->waiting--;
        for (size_t i = 0; i < answer.found.count; i++)
            add_address(&lookup->found, &answer.found.items[i]);
        if (lookup->error.status == STATUS_DONE)
            lookup->error = answer.error;
    }
}

int64_t lookup_time_left_ms(const struct name_lookup *lookup)
{
    if (lookup->waiting == 0)
        return 0;
    if (lookup->found.count == 0)
        return -1;
    int64_t left = lookup->started + SLOW_NAME_MS - clock_steady_ms();
    return left > 0 ? left : 0;
}

void lookup_stop(struct name_lookup *lookup)
{
    if (lookup->fd >= 0)
        close(lookup->fd);
    lookup->fd = -1;
    lookup->waiting = 0;
}

bool resolve_all(const struct strings *names, struct link_addresses *found, struct error *error)
{
    for (size_t i = 0; i < names->count; i++) {
        if (!resolve(names->items[i], 0, found, error)) {
            error->status = STATUS_USAGE;
            return false;
        }
    }
    return found->count > 0 || fail(error, STATUS_USAGE, "there is no address to listen on");
}
