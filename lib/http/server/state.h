/*
 * What the files of the server share. A gate is a listener, a guest one of its connections, and a
 * visit one request. A guest is a stranger until a request has shown whose it is.
 */
#ifndef HTTP_SERVER_STATE_H
#define HTTP_SERVER_STATE_H

#include <microhttpd.h>
#include <sys/queue.h>

#include "http/server/audit.h"
#include "http/server/door.h"
#include "http/server/verdict.h"

struct gate {
    struct door *door;
    enum gate_kind kind;
    struct MHD_Daemon *daemon;
    int listener; /* or -1 */
    int64_t rest_until_ms;
    TAILQ_HEAD(, guest) guests; /* oldest first */
};

struct guest {
    TAILQ_ENTRY(guest) link;
    struct gate *gate;
    struct MHD_Connection *connection;
    int fd;
    struct address address; /* without its port */
    int64_t arrived_ms;
    gnutls_session_t session; /* NULL without TLS */
    struct keyring *keyring;  /* that the session uses */
    char *party;              /* its CBE, or "" for a monitor; NULL until known */
    struct crowd *crowd;      /* the strangers from its network, while it is one */
    struct visit *visit;      /* or NULL between requests */
    bool shook_hands;
    bool visited;
    bool dropped; /* it no longer counts, and the next turn closes it */
};

enum route {
    ROUTE_POST,
    ROUTE_REPORT,
    ROUTE_HEALTH,
    ROUTE_METRICS,
};

/* A party's posts, or its other requests: polling never uses up what an alert needs. */
struct lane {
    LIST_ENTRY(lane) link;
    char *party;
    bool posts;
    struct allowance allowance;
    size_t held; /* octets of bodies */
    unsigned running;
};

enum visit_stage {
    VISIT_HEADERS,
    VISIT_BODY,
    VISIT_WAITING, /* in the door's queue, with its connection suspended */
    VISIT_RUNNING, /* the same, and its errand has started */
    VISIT_DECIDED, /* it has a response, and drops what more arrives */
    VISIT_ANSWERED,
};

struct visit {
    TAILQ_ENTRY(visit) link;
    struct guest *guest;
    enum visit_stage stage;
    bool whole; /* all of it has arrived, and it passed */
    enum route route;
    struct lane *lane;
    struct strings command;
    int body; /* a file, or -1 */
    size_t held;
    uint64_t received;
    struct errand errand;
    int64_t deadline_ms;
    unsigned status;
    struct MHD_Response *response;
};

struct door {
    struct door_settings settings;
    char *tools;
    door_logger *log;
    struct gate gates[GATE_KINDS];
    LIST_HEAD(, lane) lanes;
    TAILQ_HEAD(, visit) queue;
    struct audit audit;
    json_t *answers; /* counts, by CBE and then by HTTP status */
    uint64_t turned_away[AWAY_KINDS];
    bool reload_failed;
    bool hurry; /* the next turn must not wait */
    bool stopping;
};

/* guest.c */

void guest_notify(void *gate, struct MHD_Connection *connection, void **guest,
                  enum MHD_ConnectionNotificationCode code);

/* Its party by the settings now in force, or NULL and the reason. */
const char *guest_identify(const struct guest *guest, enum turn_away *reason);

/* Makes it one of the party's connections. False where the party has all that it may. */
bool guest_admit(struct guest *guest, const char *party);

/* Counts a turn-away, and has it written to the audit log. */
void guest_audit(struct guest *guest, enum turn_away reason);

/* Drops the strangers that are late and, once the door stops, all who wait for no answer. */
void guests_sweep(struct gate *gate);

/* visit.c: libmicrohttpd's callbacks for a request */

void *visit_begin(void *unused, const char *uri, struct MHD_Connection *connection);
enum MHD_Result visit_advance(void *unused, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **context);
void visit_end(void *unused, struct MHD_Connection *connection, void **context,
               enum MHD_RequestTerminationCode code);

/* NULL where the request has none. */
const char *visit_header(const struct visit *visit, const char *name);

/* screen.c */

/* From the request's head, either decides it or gives it a route, a lane and a command. */
void visit_screen(struct visit *visit, const char *method, const char *path);

/* queue.c */

struct lane *queue_lane(struct door *door, const char *party, bool posts);
void queue_release(struct door *door);

/* Suspends the connection until the visit is decided. */
void queue_join(struct visit *visit);
void queue_advance(struct door *door);

/* respond.c: each of these decides a visit */

void visit_turn_away(struct visit *visit, enum turn_away reason);
void visit_conclude(struct visit *visit, const struct errand_result *result);

/* figures.c */

/* Adds the metrics of the door itself. */
void door_add_metrics(struct buffer *out, const struct door *door);

#endif
