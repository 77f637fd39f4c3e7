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
    LINK_RTO_INITIAL_MS = 500,
    LINK_RTO_MIN_MS = 300, /* above the 200 ms for which a peer may hold back its SACK */
    LINK_RTO_MAX_MS = 3000,
    LINK_MAX_RETRANSMISSIONS = 5,
    LINK_INIT_INTERVAL_MS = 1000,
    LINK_INIT_ATTEMPTS = 30,
    LINK_DEFAULT_HEARTBEAT_MS = 5000,
    LINK_READ_SIZE = 1 << 16,
};

enum link_state {
    LINK_STATE_RESOLVING,
    LINK_STATE_CONNECTING,
    LINK_STATE_UP,
    LINK_STATE_SHUTTING_DOWN, /* closed by its owner, and all is handed to SCTP */
    LINK_STATE_DOWN,          /* the transport is released */
};

struct link_outgoing {
    STAILQ_ENTRY(link_outgoing) entry;
    uint32_t ppid;
    size_t size;
    uint8_t data[];
};

struct link {
    TAILQ_ENTRY(link) entry;
    struct link_loop *loop;
    const struct link_transport *transport;
    struct link_listener *listener; /* that accepted it, while that exists */
    void *context;
    enum link_state state;

    struct name_lookup lookup;
    unsigned port;
    unsigned udp_port;
    unsigned heartbeat_ms;
    struct address local;
    struct address remote;

    bool up_pending;      /* LINK_UP is due */
    struct error failure; /* once set, LINK_DOWN follows the messages that have arrived */
    bool down_reported;   /* LINK_DOWN has been taken */
    int64_t closed_at;    /* when its owner gave it up; 0: not yet */

    bool readable;
    unsigned reads; /* since the last link_wait() */
    struct buffer inbox;
    STAILQ_HEAD(, link_outgoing) outbox;
    size_t backlog;
    size_t max_message;

    int fd;                    /* the kernel's */
    struct udp_link *udp_link; /* over UDP */
};

struct link_listener {
    LIST_ENTRY(link_listener) entry;
    struct link_loop *loop;
    const struct link_transport *transport;
    void *context;
    struct link_addresses addresses;
    unsigned port;
    unsigned udp_port;
    unsigned heartbeat_ms;
    bool suspended;
    int64_t paused_until; /* it had no descriptor for a new link, and is not polled till then */

    int fd;                                             /* the kernel's */
    struct udp_socket *udp_sockets[LINK_MAX_ADDRESSES]; /* over UDP: one for each address */
    LIST_HEAD(, udp_link) udp_links;                    /* newest first */
};

/* Must not free anything that is watched. */
typedef void poll_callback(void *owner, int fd, short revents);

struct poll_handler {
    poll_callback *ready;
    void *owner;
};

struct link_loop {
    TAILQ_HEAD(, link) links;
    LIST_HEAD(, link_listener) listeners;

    struct pollfd *polled;
    struct poll_handler *handlers;
    size_t watch_count;
    size_t watch_capacity;
    int timeout_ms;

    /* What the last event points to. */
    uint8_t part[LINK_READ_SIZE];
    struct buffer message;
    struct error failure;
};

/* A read from SCTP. */
struct link_part {
    size_t size; /* 0: the peer has shut down */
    uint32_t ppid;
    bool last;
};

/* Those that return an int give 0 or an errno value. */
struct link_transport {
    void (*connect)(struct link *link);
    void (*watch)(struct link *link);
    int (*receive)(struct link *link, uint8_t data[LINK_READ_SIZE], struct link_part *part);
    int (*send)(struct link *link, const struct link_outgoing *message);
    void (*shut_down)(struct link *link);
    void (*release)(struct link *link, bool abort);

    bool (*listen)(struct link_listener *listener, struct error *error);
    void (*watch_listener)(struct link_listener *listener);
    /* Follows a change of `suspended`. */
    int (*set_accepting)(struct link_listener *listener);
    void (*release_listener)(struct link_listener *listener);
};

extern const struct link_transport kernel_transport;
extern const struct link_transport udp_transport;

/* While the loop gathers what to wait for. */
void loop_watch(struct link_loop *loop, int fd, short events, poll_callback *ready, void *owner);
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
