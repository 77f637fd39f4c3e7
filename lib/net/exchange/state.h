/*
 * The types and functions that the files of lib/net/exchange share.
 *
 * A transaction is one request with its retries and its response. Its targets are the MMEs (peers)
 * that it may go to. It first waits until it heads the warning queue at each target, and then tries
 * the targets in order until one responds.
 */
#ifndef NET_EXCHANGE_STATE_H
#define NET_EXCHANGE_STATE_H

#include <sys/queue.h>

#include "codec/sbcap/port.h"
#include "codec/sbcap/sbcap.h"
#include "net/exchange/exchange.h"
#include "net/sctp/link.h"

enum {
    EXCHANGE_NO_TIME = 0, /* a time that is not set; as a deadline, it never comes */
    EXCHANGE_NO_CAUSE = -1,
    EXCHANGE_PROCEDURES = 2, /* Write-Replace Warning and Stop Warning: codes 0 and 1 */
};

/* What the last `link` event said about a peer. */
enum reported_link {
    REPORTED_LINK_NONE,
    REPORTED_LINK_UP,
    REPORTED_LINK_DOWN,
};

/* An MME and the association to it. */
struct exchange_peer {
    TAILQ_ENTRY(exchange_peer) entry;
    struct exchange *exchange;
    char *name;
    struct link_endpoint endpoint;
    bool configured;
    size_t users;       /* transactions that have it as a target */
    int64_t keep_until; /* when to free it, if it is not configured and has no users */
    void *queues;       /* a tsearch() tree of struct warning_queue */

    struct link *link;
    bool up;
    int64_t changed_at; /* when the link was started or came up */
    /* Transactions wait for the link until then. The attempt to connect goes on afterwards. */
    int64_t give_up_at;
    uint64_t epoch; /* goes up whenever the link is lost or cannot be made */
    struct error last_error;
    int64_t failed_at;
    uint64_t failed_before; /* `arrivals` of the exchange at `failed_at` */

    int64_t answered_at;
    uint64_t answered_transmission; /* the transmission that was answered then */

    enum reported_link reported; /* REPORTED_LINK_NONE until there has been a `link` event */
    int64_t reconnect_at;
    int64_t backoff_ms;
};

/* What a queue remembers of its last finished transaction of one procedure, for late responses. */
struct past_transaction {
    json_t *members;
    int64_t sent_at;
    int cause; /* of its response */
    /* How many responses may still come, to this transaction or to earlier ones. */
    unsigned outstanding;
    int64_t outstanding_until;
    uint64_t epoch;
};

/*
 * The transactions for one warning at one MME. A response names only the message identifier and the
 * serial number, so requests that share both must be sent one at a time.
 */
struct warning_queue {
    /* The message identifier and the serial number. It must come first: see compare(). */
    uint64_t reference;
    struct exchange_peer *peer;
    STAILQ_HEAD(, transaction_target) targets;
    struct transaction *sent; /* the one that awaits this MME's response */
    struct past_transaction past[EXCHANGE_PROCEDURES];

    unsigned timeouts;         /* since the last response */
    uint64_t timed_out_before; /* `arrivals` of the exchange at the last timeout */

    struct idle_queues *list; /* the list that holds it while it is empty */
    TAILQ_ENTRY(warning_queue) entry;
};

/* Empty queues, which are kept up to a limit so that late responses can be matched. */
struct idle_queues {
    TAILQ_HEAD(, warning_queue) queues; /* oldest first */
    size_t count;
    size_t limit;
};

struct transaction_target {
    struct exchange_peer *peer;
    struct warning_queue *queue; /* NULL where no response is expected */
    struct transaction *transaction;
    STAILQ_ENTRY(transaction_target) entry;
};

struct exchange_response {
    struct buffer pdu;
    int cause; /* EXCHANGE_NO_CAUSE if the response is unusable */
    int64_t at;
};

enum transaction_stage {
    TRANSACTION_NEW,
    TRANSACTION_TO_SEND, /* to its current target */
    TRANSACTION_CONNECTING,
    TRANSACTION_SENT,
    TRANSACTION_ENDED,
};

struct transaction {
    TAILQ_ENTRY(transaction) entry;
    TAILQ_ENTRY(transaction) active_entry;
    struct exchange *exchange;
    uint64_t arrival;
    json_t *members; /* the members of its record that its events repeat */
    struct buffer pdu;
    struct sbcap_summary summary;
    bool numbered;
    json_int_t number;

    /* How many queues it does not head yet, plus how many of `after` have not ended. */
    size_t blockers;
    /* The transactions that name this one in `after`. */
    struct transaction **dependents;
    size_t dependent_count;
    bool permitted; /* `if_accepted` is not set, or its condition is met */

    struct transaction_target *targets;
    size_t target_count;
    struct transaction_target *target; /* the current one */
    enum transaction_stage stage;
    unsigned attempts;

    /* The rest is about the current target. */
    unsigned tries;
    unsigned unanswered; /* tries on this association */
    uint64_t epoch;
    /* The number of its latest transmission, counted over the whole exchange. */
    uint64_t transmission;
    int64_t first_sent_at;
    int64_t last_sent_at;
    int64_t deadline;
    /* Responses that may be its own, or late ones to an earlier transaction: see response.c. */
    struct exchange_response *candidates;
    size_t candidate_count;
};

struct exchange {
    struct exchange_options options;
    struct link_loop *loop;
    unsigned timeout_ms;
    unsigned retries;
    unsigned heartbeat_ms;
    unsigned reconnect_max_ms;

    TAILQ_HEAD(, exchange_peer) peers;
    TAILQ_HEAD(, transaction) transactions; /* in the order of arrival */
    TAILQ_HEAD(, transaction) active;       /* those without blockers */
    size_t transaction_count;
    size_t transaction_bytes;
    uint64_t arrivals;
    uint64_t transmissions;
    struct idle_queues outstanding;
    struct idle_queues settled;
    json_int_t *accepted; /* see order.c */

    int64_t polled_at; /* all that had arrived by then has been read */
    bool expects_indications;
    enum status status;
};

static inline int64_t exchange_earlier(int64_t a, int64_t b)
{
    return a == EXCHANGE_NO_TIME || (b != EXCHANGE_NO_TIME && b < a) ? b : a;
}

/*
 * Compares with the time of the last poll rather than the clock. If this process was held up, a
 * response that is waiting in a socket is thus read before its request times out.
 */
static inline bool exchange_is_overdue(const struct exchange *exchange, int64_t time)
{
    return time != EXCHANGE_NO_TIME && time <= exchange->polled_at;
}

/*
 * The time that an MME has to respond, over all retries. It has as long to accept an association.
 */
static inline int64_t exchange_total_timeout_ms(const struct exchange *exchange)
{
    return (int64_t)exchange->timeout_ms * (exchange->retries + 1);
}

/* event.c. `members` may be NULL. exchange_emit() takes the event over. */
json_t *exchange_event_new(const char *kind, const struct exchange_peer *peer, json_t *members);
void exchange_emit(const struct exchange *exchange, json_t *event);
void exchange_note_pdu(const struct exchange_peer *peer, bool outgoing, uint32_t ppid,
                       const uint8_t *data, size_t size);

/* peer.c */
struct exchange_peer *exchange_peer_configured(const struct exchange *exchange, const char *name);
struct exchange_peer *exchange_peer_unconfigured(struct exchange *exchange, const char *name,
                                                 const struct link_endpoint *endpoint);
void exchange_peer_free(struct exchange_peer *peer);
void exchange_peer_drop_user(struct exchange_peer *peer);
/* Connects if necessary. Later the peer either comes up, or its epoch changes. */
void exchange_peer_connect(struct exchange_peer *peer);
void exchange_peer_came_up(struct exchange_peer *peer);
void exchange_peer_went_down(struct exchange_peer *peer, const char *reason, bool local_fault);
/* Gives up waiting or reconnects when that is due. Frees an unconfigured peer that has expired. */
void exchange_peer_run_timers(struct exchange_peer *peer);
int64_t exchange_peer_wake_time(const struct exchange_peer *peer);

/* queue.c */
struct warning_queue *warning_queue_find(const struct exchange_peer *peer,
                                         const struct sbcap_summary *summary);
/* Adds the target to its warning's queue. Returns whether it is at the head. */
bool warning_queue_join(struct transaction_target *target, const struct sbcap_summary *summary);
/* Removes the head of the queue. Returns the new head, or NULL. */
struct transaction *warning_queue_leave(struct warning_queue *queue);
void warning_queues_release(struct exchange_peer *peer);

/* order.c. A transaction is appended to `active` once it has no blockers. */
void transaction_enqueue(struct transaction *transaction);
void transaction_dequeue(struct transaction *transaction, bool accepted);

/* transaction.c */
struct transaction *transaction_new(struct exchange *exchange, const json_t *record,
                                    struct error *error);
void transaction_free(struct transaction *transaction);

/* attempt.c */
void transaction_advance(struct transaction *transaction);
void transaction_end(struct transaction *transaction, enum status status);

/* response.c */
void exchange_receive(struct exchange_peer *peer, const uint8_t *pdu, size_t size);
/*
 * Called when a transaction is first sent to its target, and when it is finished with that target.
 */
void transaction_start_waiting(struct transaction *transaction);
void transaction_stop_waiting(struct transaction *transaction, int cause);
/*
 * Called when no more responses are expected. Ends the transaction with the candidate that is its
 * own, and reports the others as late. After a lost association an acceptance does not end it.
 */
void transaction_choose_candidate(struct transaction *transaction, bool association_lost);

#endif
