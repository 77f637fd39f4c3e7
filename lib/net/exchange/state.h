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
    NEVER = 0, /* for a time */
    NO_CAUSE = -1,
    ANSWERED_PROCEDURES = 2, /* Write-Replace Warning and Stop Warning: codes 0 and 1 */
};

enum news {
    NEWS_NONE,
    NEWS_UP,
    NEWS_DOWN,
};

struct peer {
    TAILQ_ENTRY(peer) entry;
    struct exchange *exchange;
    char *name;
    struct link_endpoint endpoint;
    bool configured;
    size_t users;       /* requests that name it */
    int64_t keep_until; /* if it is not configured and has no users */
    void *lanes;        /* a tsearch() tree */

    struct link *link;
    bool up;
    int64_t changed_at; /* when the link was started or came up */
    int64_t give_up_at; /* for those who wait for it to come up; the attempt itself goes on */
    uint64_t epoch;     /* changes with each loss of the link and each failure to make it */
    struct error trouble;
    int64_t failed_at;
    uint64_t failed_before; /* the requests that had arrived by then */

    int64_t answered_at;
    uint64_t answered_sending; /* which sending that response was for */

    enum news news; /* the last `link` event */
    int64_t reconnect_at;
    int64_t backoff_ms;
};

/* The latest request of one procedure that is through with a lane. */
struct trace {
    json_t *members;
    int64_t sent_at;
    int cause; /* of its response */
    /* Responses that may yet come, to it or to requests before it. */
    unsigned owed;
    int64_t owed_until;
    uint64_t epoch;
};

/* All that one MME has to do with one message identifier and serial number. */
struct lane {
    uint64_t pair;
    struct peer *peer;
    STAILQ_HEAD(, target) queue;
    struct request *sent; /* the request that awaits this MME's response */
    struct trace traces[ANSWERED_PROCEDURES];

    unsigned silences;      /* time-outs since the last response */
    uint64_t silent_before; /* the requests that had arrived by the last of them */

    struct lane_list *list; /* where no request is in it */
    TAILQ_ENTRY(lane) entry;
};

struct lane_list {
    TAILQ_HEAD(, lane) lanes; /* oldest first */
    size_t count;
    size_t limit;
};

struct target {
    struct peer *peer;
    struct lane *lane; /* NULL where no response is expected */
    struct request *request;
    STAILQ_ENTRY(target) entry;
};

struct response {
    struct buffer pdu;
    int cause; /* NO_CAUSE where it is of no use */
    int64_t at;
};

enum stage {
    STAGE_NEW,
    STAGE_DUE, /* is to be sent to its current target */
    STAGE_CONNECTING,
    STAGE_SENT,
    STAGE_ENDED,
};

struct request {
    TAILQ_ENTRY(request) entry;
    TAILQ_ENTRY(request) active_entry;
    struct exchange *exchange;
    uint64_t arrival;
    json_t *members; /* that its events repeat */
    struct buffer pdu;
    struct sbcap_summary summary;
    bool numbered;
    json_int_t number;

    size_t obstacles; /* lanes in which it is not first, and requests in `after` that go on */
    struct request **followers;
    size_t follower_count;
    bool permitted; /* by `if_accepted` */

    struct target *targets;
    size_t target_count;
    struct target *target; /* the current one */
    enum stage stage;
    unsigned attempts;

    /* With the current target. */
    unsigned tries;
    unsigned unanswered; /* tries on this association */
    uint64_t epoch;
    uint64_t sending;
    int64_t first_sent_at;
    int64_t last_sent_at;
    int64_t deadline;
    struct response *held; /* of which it is not yet clear whose they are */
    size_t held_count;
};

struct exchange {
    struct exchange_options options;
    struct link_loop *loop;
    unsigned timeout_ms;
    unsigned retries;
    unsigned heartbeat_ms;
    unsigned reconnect_max_ms;

    TAILQ_HEAD(, peer) peers;
    TAILQ_HEAD(, request) requests; /* in the order of arrival */
    TAILQ_HEAD(, request) active;   /* those without obstacles */
    size_t request_count;
    size_t request_bytes;
    uint64_t arrivals;
    uint64_t sendings;
    struct lane_list owed;
    struct lane_list settled;
    json_int_t *accepted; /* see order.c */

    int64_t looked_at; /* whatever had arrived by then has been read */
    bool expects_indications;
    enum status status;
};

static inline int64_t earlier(int64_t a, int64_t b)
{
    return a == NEVER || (b != NEVER && b < a) ? b : a;
}

/* Nothing is overdue before the sockets have been read, however long we were kept from them. */
static inline bool is_overdue(const struct exchange *exchange, int64_t time)
{
    return time != NEVER && time <= exchange->looked_at;
}

/* How long an MME has in all, to answer or to accept an association. */
static inline int64_t patience_ms(const struct exchange *exchange)
{
    return (int64_t)exchange->timeout_ms * (exchange->retries + 1);
}

/* event.c. `members` may be NULL. event_emit() takes the event over. */
json_t *event_new(const char *kind, const struct peer *peer, json_t *members);
void event_emit(const struct exchange *exchange, json_t *event);
void event_note_pdu(const struct peer *peer, bool outgoing, uint32_t ppid, const uint8_t *data,
                    size_t size);

/* peer.c */
struct peer *peer_configured(const struct exchange *exchange, const char *name);
struct peer *peer_unconfigured(struct exchange *exchange, const char *name,
                               const struct link_endpoint *endpoint);
void peer_free(struct peer *peer);
void peer_leave(struct peer *peer);
/* After this either the peer comes up or its epoch changes. */
void peer_demand(struct peer *peer);
void peer_came_up(struct peer *peer);
void peer_went_down(struct peer *peer, const char *reason, bool local_fault);
/* May free it. */
void peer_tend(struct peer *peer);
int64_t peer_wake_time(const struct peer *peer);

/* lane.c */
struct lane *lane_find(const struct peer *peer, const struct sbcap_summary *summary);
/* Whether it is first in the lane. */
bool lane_join(struct target *target, const struct sbcap_summary *summary);
/* The first request leaves. Returns the one that is first now, if any. */
struct request *lane_leave(struct lane *lane);
void lanes_release(struct peer *peer);

/* order.c. A request is put last among the active ones when its turn has come. */
void order_enter(struct request *request);
void order_leave(struct request *request, bool accepted);

/* request.c */
struct request *request_new(struct exchange *exchange, const json_t *record, struct error *error);
void request_free(struct request *request);

/* attempt.c */
void request_advance(struct request *request);
void request_end(struct request *request, enum status status);

/* response.c */
void response_take(struct peer *peer, const uint8_t *pdu, size_t size);
/* Before a request is sent to its target for the first time, and when it is through with it. */
void response_await(struct request *request);
void response_forgo(struct request *request, int cause);
/* No more responses will come: ends the request with one of those held, or lets them go. */
void response_decide(struct request *request, bool association_lost);

#endif
