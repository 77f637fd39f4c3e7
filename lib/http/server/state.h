/*
 * What the files of the server share. A gate is a listener, a guest one of its connections, and a
 * visit one request. A guest is a stranger until a request has shown whose it is.
 */
#ifndef HTTP_SERVER_STATE_H
#define HTTP_SERVER_STATE_H

#include <microhttpd.h>
#include <sys/queue.h>

#include "http/server/audit.h"
#include "http/server/server.h"
#include "http/server/status_code.h"

struct http_listener {
    struct http_server *server;
    enum http_listener_kind kind;
    struct MHD_Daemon *daemon;
    int fd; /* or -1 */
    int64_t paused_until_ms;
    TAILQ_HEAD(, http_connection) connections; /* oldest first */
};

struct http_connection {
    TAILQ_ENTRY(http_connection) link;
    struct http_listener *listener;
    struct MHD_Connection *mhd;
    int fd;
    struct address address; /* without its port */
    int64_t accepted_ms;
    gnutls_session_t session;             /* NULL without TLS */
    struct keyring *keyring;              /* that the session uses */
    char *client;                         /* its CBE, or "" for a monitor; NULL until known */
    struct subnet_count *unauthenticated; /* the strangers from its network, while it is one */
    struct http_request *request;         /* or NULL between requests */
    bool handshake_done;
    bool made_request;
    bool dropped; /* it no longer counts, and the next turn closes it */
};

enum http_route {
    HTTP_ROUTE_POST,
    HTTP_ROUTE_REPORT,
    HTTP_ROUTE_HEALTH,
    HTTP_ROUTE_METRICS,
};

/* A party's posts, or its other requests: polling never uses up what an alert needs. */
struct client_usage {
    LIST_ENTRY(client_usage) link;
    char *client;
    bool posts;
    struct token_bucket bucket;
    size_t buffered; /* octets of bodies */
    unsigned running;
};

enum http_request_stage {
    HTTP_STAGE_HEADERS,
    HTTP_STAGE_BODY,
    HTTP_STAGE_WAITING,        /* in the door's queue, with its connection suspended */
    HTTP_STAGE_RUNNING,        /* the same, and its errand has started */
    HTTP_STAGE_RESPONSE_READY, /* it has a response, and drops what more arrives */
    HTTP_STAGE_RESPONSE_SENT,
};

struct http_request {
    TAILQ_ENTRY(http_request) link;
    struct http_connection *connection;
    enum http_request_stage stage;
    bool complete; /* all of it has arrived, and it passed */
    enum http_route route;
    struct client_usage *usage;
    struct strings command;
    int body; /* a file, or -1 */
    size_t buffered;
    uint64_t received;
    struct subprocess subprocess;
    int64_t deadline_ms;
    unsigned status;
    struct MHD_Response *response;
};

struct http_server {
    struct http_settings settings;
    char *tools;
    http_logger *log;
    struct http_listener listeners[LISTENER_KINDS];
    LIST_HEAD(, client_usage) usages;
    TAILQ_HEAD(, http_request) queue;
    struct http_audit audit;
    json_t *response_counts; /* counts, by CBE and then by HTTP status */
    uint64_t rejection_counts[REJECT_KINDS];
    bool reload_failed;
    bool work_pending; /* the next turn must not wait */
    bool stopping;
};

/* guest.c */

void http_connection_notify(void *listener, struct MHD_Connection *mhd, void **connection,
                            enum MHD_ConnectionNotificationCode code);

/* Its party by the settings now in force, or NULL and the reason. */
const char *http_connection_identify(const struct http_connection *connection,
                                     enum http_rejection *reason);

/* Makes it one of the party's connections. False where the party has all that it may. */
bool http_connection_admit(struct http_connection *connection, const char *client);

/* Counts a turn-away, and has it written to the audit log. */
void http_connection_audit(struct http_connection *connection, enum http_rejection reason);

/* Drops the strangers that are late and, once the door stops, all who wait for no answer. */
void http_connections_sweep(struct http_listener *listener);

/* visit.c: libmicrohttpd's callbacks for a request */

void *http_request_begin(void *unused, const char *uri, struct MHD_Connection *mhd);
enum MHD_Result http_request_advance(void *unused, struct MHD_Connection *mhd, const char *path,
                                     const char *method, const char *version, const char *data,
                                     size_t *size, void **context);
void http_request_end(void *unused, struct MHD_Connection *mhd, void **context,
                      enum MHD_RequestTerminationCode code);

/* NULL where the request has none. */
const char *http_request_header(const struct http_request *request, const char *name);

/* screen.c */

/* From the request's head, either decides it or gives it a route, a lane and a command. */
void http_request_admit(struct http_request *request, const char *method, const char *path);

/* queue.c */

struct client_usage *http_queue_usage(struct http_server *server, const char *client, bool posts);
void http_queue_release(struct http_server *server);

/* Suspends the connection until the visit is decided. */
void http_queue_join(struct http_request *request);
void http_queue_advance(struct http_server *server);

/* respond.c: each of these decides a visit */

void http_request_reject(struct http_request *request, enum http_rejection reason);
void http_request_respond(struct http_request *request, const struct subprocess_result *result);

/* figures.c */

/* Adds the metrics of the door itself. */
void http_server_add_metrics(struct buffer *out, const struct http_server *server);

#endif
