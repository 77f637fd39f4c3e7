/*
 * Inside lib/net/exchange. A request waits for its turn in a lane of each of its MMEs, and then
 * tries those MMEs, its peers, one after the other.
 */
#ifndef NET_EXCHANGE_STATE_H
#define NET_EXCHANGE_STATE_H

#include <sys/queue.h>

#include "codec/sbcap/port.h"
#include "codec/sbcap/sbcap.h"
#include "net/exchange/exchange.h"
#include "net/sctp/link.h"

enum {
    EXCHANGE_NO_TIME = 0, /* for a time */
    EXCHANGE_NO_CAUSE = -1,
    EXCHANGE_PROCEDURES = 2, /* Write-Replace Warning and Stop Warning: codes 0 and 1 */
};

enum reported_link {
    REPORTED_LINK_NONE,
    REPORTED_LINK_UP,
    REPORTED_LINK_DOWN,
};

struct exchange_peer {
    TAILQ_ENTRY(exchange_peer) entry;
    struct exchange *exchange;
    char *name;
    struct link_endpoint endpoint;
    bool configured;
    size_t users;       /* requests that name it */
    int64_t keep_until; /* if it is not configured and has no users */
    void *queues;       /* a tsearch() tree */

    struct link *link;
    bool up;
    int64_t changed_at; /* when the link was started or came up */
    int64_t give_up_at; /* for those who wait for it to come up; the attempt itself goes on */
    uint64_t epoch;     /* changes with each loss of the link and each failure to make it */
    struct error last_error;
    int64_t failed_at;
    uint64_t failed_before; /* the requests that had arrived by then */

    int64_t answered_at;
    uint64_t answered_transmission; /* which sending that response was for */

    enum reported_link reported; /* the last `link` event */
    int64_t reconnect_at;
    int64_t backoff_ms;
};

/* The latest request of one procedure that is through with a lane. */
struct past_transaction {
    json_t *members;
    int64_t sent_at;
    int cause; /* of its response */
    /* Responses that may yet come, to it or to requests before it. */
    unsigned outstanding;
    int64_t outstanding_until;
    uint64_t epoch;
};

/* All that one MME has to do with one message identifier and serial number. */
struct warning_queue {
    uint64_t reference;
    struct exchange_peer *peer;
    STAILQ_HEAD(, transaction_target) targets;
    struct transaction *sent; /* the request that awaits this MME's response */
    struct past_transaction past[EXCHANGE_PROCEDURES];

    unsigned timeouts;         /* time-outs since the last response */
    uint64_t timed_out_before; /* the requests that had arrived by the last of them */

    struct idle_queues *list; /* where no request is in it */
    TAILQ_ENTRY(warning_queue) entry;
};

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
    int cause; /* NO_CAUSE where it is of no use */
    int64_t at;
};

enum transaction_stage {
    TRANSACTION_NEW,
    TRANSACTION_TO_SEND, /* is to be sent to its current target */
    TRANSACTION_CONNECTING,
    TRANSACTION_SENT,
    TRANSACTION_ENDED,
};

struct transaction {
    TAILQ_ENTRY(transaction) entry;
    TAILQ_ENTRY(transaction) active_entry;
    struct exchange *exchange;
    uint64_t arrival;
    json_t *members; /* that its events repeat */
    struct buffer pdu;
    struct sbcap_summary summary;
    bool numbered;
    json_int_t number;

    size_t blockers; /* lanes in which it is not first, and requests in `after` that go on */
    struct transaction **dependents;
    size_t dependent_count;
    bool permitted; /* by `if_accepted` */

    struct transaction_target *targets;
    size_t target_count;
    struct transaction_target *target; /* the current one */
    enum transaction_stage stage;
    unsigned attempts;

    /* With the current target. */
    unsigned tries;
    unsigned unanswered; /* tries on this association */
    uint64_t epoch;
    uint64_t transmission;
    int64_t first_sent_at;
    int64_t last_sent_at;
    int64_t deadline;
    struct exchange_response *candidates; /* of which it is not yet clear whose they are */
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
    TAILQ_HEAD(, transaction) active;       /* those without obstacles */
    size_t transaction_count;
    size_t transaction_bytes;
    uint64_t arrivals;
    uint64_t transmissions;
    struct idle_queues outstanding;
    struct idle_queues settled;
    json_int_t *accepted; /* see order.c */

    int64_t polled_at; /* whatever had arrived by then has been read */
    bool expects_indications;
    enum status status;
};

static inline int64_t exchange_earlier(int64_t a, int64_t b)
{
    return a == EXCHANGE_NO_TIME || (b != EXCHANGE_NO_TIME && b < a) ? b : a;
}

/* Nothing is overdue before the sockets have been read, however long we were kept from them. */
static inline bool exchange_is_overdue(const struct exchange *exchange, int64_t time)
{
    return time != EXCHANGE_NO_TIME && time <= exchange->polled_at;
}

/* How long an MME has in all, to answer or to accept an association. */
static inline int64_t exchange_total_timeout_ms(const struct exchange *exchange)
{
    return (int64_t)exchange->timeout_ms * (exchange->retries + 1);
}

/* event.c. `members` may be NULL. event_emit() takes the event over. */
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
/* After this either the peer comes up or its epoch changes. */
void exchange_peer_connect(struct exchange_peer *peer);
void exchange_peer_came_up(struct exchange_peer *peer);
void exchange_peer_went_down(struct exchange_peer *peer, const char *reason, bool local_fault);
/* May free it. */
void exchange_peer_run_timers(struct exchange_peer *peer);
int64_t exchange_peer_wake_time(const struct exchange_peer *peer);

/* lane.c */
struct warning_queue *warning_queue_find(const struct exchange_peer *peer,
                                         const struct sbcap_summary *summary);
/* Whether it is first in the lane. */
bool warning_queue_join(struct transaction_target *target, const struct sbcap_summary *summary);
/* The first request leaves. Returns the one that is first now, if any. */
struct transaction *warning_queue_leave(struct warning_queue *queue);
void warning_queues_release(struct exchange_peer *peer);

/* order.c. A request is put last among the active ones when its turn has come. */
void transaction_enqueue(struct transaction *transaction);
void transaction_dequeue(struct transaction *transaction, bool accepted);

/* request.c */
struct transaction *transaction_new(struct exchange *exchange, const json_t *record,
                                    struct error *error);
void transaction_free(struct transaction *transaction);

/* attempt.c */
void transaction_advance(struct transaction *transaction);
void transaction_end(struct transaction *transaction, enum status status);

/* response.c */
void exchange_receive(struct exchange_peer *peer, const uint8_t *pdu, size_t size);
/* Before a request is sent to its target for the first time, and when it is through with it. */
void transaction_start_waiting(struct transaction *transaction);
void transaction_stop_waiting(struct transaction *transaction, int cause);
/* No more responses will come: ends the request with one of those held, or lets them go. */
void transaction_choose_candidate(struct transaction *transaction, bool association_lost);

#endif
