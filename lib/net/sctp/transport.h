/* Inside lib/net/sctp: what the loop and the two transports know of each other. */
#ifndef NET_SCTP_TRANSPORT_H
#define NET_SCTP_TRANSPORT_H

#include <sys/queue.h>

#include "net/sctp/link.h"
#include "net/sctp/resolve.h"

/*
 * The defaults of RFC 9260 suit the Internet and take minutes to give a peer up. With these, one
 * that acknowledges no data is given up after about ten seconds.
 */
enum {
    RTO_INITIAL_MS = 500,
    RTO_MIN_MS = 300, /* above the 200 ms for which a peer may hold back its SACK */
    RTO_MAX_MS = 3000,
    MAX_RETRANSMISSIONS = 5,
    INIT_INTERVAL_MS = 1000,
    INIT_ATTEMPTS = 30,
    DEFAULT_HEARTBEAT_MS = 5000,
    READ_SIZE = 1 << 16,
};

enum link_state {
    STATE_RESOLVING,
    STATE_CONNECTING,
    STATE_UP,
    STATE_SHUTTING_DOWN, /* closed by its owner, and all is handed to SCTP */
    STATE_DOWN,          /* the transport is released */
};

struct outgoing {
    STAILQ_ENTRY(outgoing) entry;
    uint32_t ppid;
    size_t size;
    uint8_t data[];
};

struct link {
    TAILQ_ENTRY(link) entry;
    struct link_loop *loop;
    const struct transport *transport;
    struct link_listener *listener; /* that accepted it, while that exists */
    void *context;
    enum link_state state;

    struct lookup lookup;
    unsigned port;
    unsigned udp_port;
    unsigned heartbeat_ms;
    struct address local;
    struct address remote;

    bool announce;        /* LINK_UP is due */
    struct error failure; /* once set, LINK_DOWN follows the messages that have arrived */
    bool reported;        /* LINK_DOWN has been taken */
    int64_t closed_at;    /* when its owner gave it up; 0: not yet */

    bool readable;
    unsigned reads; /* since the last link_wait() */
    struct buffer inbox;
    STAILQ_HEAD(, outgoing) outbox;
    size_t backlog;
    size_t max_message;

    int fd;                /* the kernel's */
    struct tunnel *tunnel; /* over UDP */
};

struct link_listener {
    LIST_ENTRY(link_listener) entry;
    struct link_loop *loop;
    const struct transport *transport;
    void *context;
    struct addresses addresses;
    unsigned port;
    unsigned udp_port;
    unsigned heartbeat_ms;
    bool suspended;
    int64_t rest_until; /* it had no descriptor for a new link, and is not polled till then */

    int fd;                                     /* the kernel's */
    struct portal *portals[LINK_MAX_ADDRESSES]; /* over UDP: one for each address */
    LIST_HEAD(, tunnel) tunnels;                /* newest first */
};

/* Must not free anything that is watched. */
typedef void watcher(void *owner, int fd, short revents);

struct watch {
    watcher *ready;
    void *owner;
};

struct link_loop {
    TAILQ_HEAD(, link) links;
    LIST_HEAD(, link_listener) listeners;

    struct pollfd *polled;
    struct watch *watches;
    size_t watch_count;
    size_t watch_capacity;
    int timeout_ms;

    /* What the last event points to. */
    uint8_t part[READ_SIZE];
    struct buffer message;
    struct error failure;
};

/* A read from SCTP. */
struct part {
    size_t size; /* 0: the peer has shut down */
    uint32_t ppid;
    bool last;
};

/* Those that return an int give 0 or an errno value. */
struct transport {
    void (*connect)(struct link *link);
    void (*watch)(struct link *link);
    int (*receive)(struct link *link, uint8_t data[READ_SIZE], struct part *part);
    int (*send)(struct link *link, const struct outgoing *message);
    void (*shut_down)(struct link *link);
    void (*release)(struct link *link, bool abort);

    bool (*listen)(struct link_listener *listener, struct error *error);
    void (*watch_listener)(struct link_listener *listener);
    /* Follows a change of `suspended`. */
    int (*admit)(struct link_listener *listener);
    void (*release_listener)(struct link_listener *listener);
};

extern const struct transport kernel_transport;
extern const struct transport udp_transport;

/* While the loop gathers what to wait for. */
void loop_watch(struct link_loop *loop, int fd, short events, watcher *ready, void *owner);
void loop_wake_within(struct link_loop *loop, int64_t milliseconds);

/* A new link of a listener, for which the transport then calls link_establish(). */
struct link *link_accept(struct link_listener *listener);
void link_establish(struct link *link);

/* Keeps the first failure, and leaves the link as it is until the loop gets to it. */
void link_fail(struct link *link, int code);
bool link_has_failed(const struct link *link);

/* Connects once the names are known, and sends what waits. */
void link_advance(struct link *link);

/* The next whole message; false where there is none for now. */
bool link_receive(struct link *link, struct link_event *event);

void link_release_transport(struct link *link, bool abort);

#endif
