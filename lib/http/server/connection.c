/*
 * Connections: which client each belongs to, and how many there may be.
 *
 * A new connection is never refused, since it may bring an alert. An unauthenticated one is closed
 * to make room instead. Each client may use a share of the connections, and unauthenticated ones
 * may use the rest.
 */
#include "http/server/state.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

#include "util/base/clock.h"
#include "util/base/memory.h"
#include "util/jsonl/record.h"

enum {
    MONITOR_CONNECTIONS = 64,
    MONITOR_CONNECTIONS_PER_ADDRESS = 8,
    SUBNET_OCTETS = 8, /* an IPv4 address, or the /64 that one IPv6 host can use */
};

/* The unauthenticated connections from one subnet share this, and the last one frees it. */
struct subnet_count {
    unsigned count;
};

/* Limits on the connections of one listener. */
struct quota {
    unsigned all;
    unsigned subnet; /* from one subnet: unauthenticated ones, and each client's */
    unsigned client;
};

static struct quota quota_of(const struct http_listener *listener)
{
    const struct config *config = &listener->server->settings.config;
    if (listener->kind == LISTENER_MONITOR)
        return (struct quota){MONITOR_CONNECTIONS, MONITOR_CONNECTIONS_PER_ADDRESS,
                              MONITOR_CONNECTIONS / 2};
    unsigned share = config->http.max_connections / ((unsigned)config->cbe_count + 1);
    return (struct quota){config->http.max_connections, config->http.max_connections_per_address,
                          share ? share : 1};
}

static bool same_subnet(const struct http_connection *a, const struct http_connection *b)
{
    return a->address.ipv6 == b->address.ipv6 &&
           memcmp(a->address.octets, b->address.octets, SUBNET_OCTETS) == 0;
}

static void uncount_unauthenticated(struct http_connection *connection)
{
    if (connection->unauthenticated && --connection->unauthenticated->count == 0)
        free(connection->unauthenticated);
    connection->unauthenticated = NULL;
}

static void count_unauthenticated(struct http_connection *connection)
{
    struct http_connection *other = TAILQ_FIRST(&connection->listener->connections);
    while (other && !(other->unauthenticated && same_subnet(connection, other)))
        other = TAILQ_NEXT(other, link);
    connection->unauthenticated =
        other ? other->unauthenticated : memory_zeroed(1, sizeof *connection->unauthenticated);
    connection->unauthenticated->count++;
}

static void drop(struct http_connection *connection)
{
    shutdown(connection->fd, SHUT_RDWR);
    connection->dropped = true;
    uncount_unauthenticated(connection);
}

static void drop_unauthenticated(struct http_connection *connection, enum http_rejection reason)
{
    if (!connection->request || connection->request->stage < HTTP_STAGE_RESPONSE_READY)
        http_connection_audit(connection, reason);
    drop(connection);
}

/*
 * If a limit is exceeded, drops the oldest unauthenticated connection of the subnet that has the
 * most. The new connection itself is never dropped.
 */
static void make_room(struct http_connection *newcomer)
{
    struct quota quota = quota_of(newcomer->listener);
    struct http_connection *connection, *victim = NULL;
    unsigned count = 0;
    TAILQ_FOREACH(connection, &newcomer->listener->connections, link) {
        count += !connection->dropped;
        if (connection->unauthenticated &&
            (!victim || connection->unauthenticated->count > victim->unauthenticated->count))
            victim = connection;
    }
    if (victim && victim != newcomer &&
        (count > quota.all || victim->unauthenticated->count > quota.subnet))
        drop_unauthenticated(victim, REJECT_CROWDED_OUT);
}

static const union MHD_ConnectionInfo *get_info(const struct http_connection *connection,
                                                enum MHD_ConnectionInfoType what)
{
    return MHD_get_connection_info(connection->mhd, what);
}

static int note_handshake(gnutls_session_t session, unsigned type, unsigned when, unsigned incoming,
                          const gnutls_datum_t *message)
{
    struct http_connection *connection = gnutls_db_get_ptr(session);
    (void)type, (void)when, (void)message;
    connection->handshake_done |= incoming != 0;
    return 0;
}

/* The certificate is asked for but not demanded, so that a client without one can be told why. */
static void prepare_tls(struct http_connection *connection)
{
    connection->session = get_info(connection, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session;
    connection->keyring = keyring_hold(connection->listener->server->settings.keyring);
    gnutls_credentials_set(connection->session, GNUTLS_CRD_CERTIFICATE,
                           connection->keyring->credentials);
    gnutls_certificate_server_set_request(connection->session, GNUTLS_CERT_REQUEST);
    gnutls_db_set_ptr(connection->session,
                      /*
                       * libmicrohttpd uses gnutls_session_set_ptr() itself, so we borrow the
                       * database pointer.
                       */
                      connection);
    gnutls_handshake_set_hook_function(connection->session, GNUTLS_HANDSHAKE_FINISHED,
                                       GNUTLS_HOOK_POST, note_handshake);
}

static struct http_connection *connection_new(struct http_listener *listener,
                                              struct MHD_Connection *mhd)
{
    struct http_connection *connection = memory_zeroed(1, sizeof *connection);
    *connection = (struct http_connection){
        .listener = listener, .mhd = mhd, .accepted_ms = clock_steady_ms()};
    connection->fd = get_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;

    const struct sockaddr *peer =
        get_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    struct sockaddr_storage storage = {0};
    memcpy(&storage, peer,
           peer->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in));
    connection->address = address_from_socket(&storage);
    connection->address.port = 0;

    MHD_set_connection_option(mhd, MHD_CONNECTION_OPTION_TIMEOUT,
                              (listener->server->settings.config.http.idle_timeout_ms + 999) /
                                  1000);
    if (listener->kind == LISTENER_TLS)
        prepare_tls(connection);
    count_unauthenticated(connection);
    TAILQ_INSERT_TAIL(&listener->connections, connection, link);
    make_room(connection);
    return connection;
}

/* A load balancer's probe connects and closes without sending. Its FIN counts as one octet. */
static bool has_sent_data(const struct http_connection *connection)
{
    struct tcp_info info = {0};
    getsockopt(connection->fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return info.tcpi_bytes_received > 1;
}

static bool has_timed_out(const struct http_connection *connection)
{
    return clock_steady_ms() - connection->accepted_ms >=
           connection->listener->server->settings.config.http.idle_timeout_ms;
}

static void audit_without_request(struct http_connection *connection)
{
    bool handshake_failed =
        connection->listener->kind == LISTENER_TLS && !connection->handshake_done;
    if (has_timed_out(connection))
        http_connection_audit(connection, REJECT_TOO_SLOW);
    else if (has_sent_data(connection))
        http_connection_audit(connection, handshake_failed ? REJECT_HANDSHAKE : REJECT_BAD_HTTP);
}

static void connection_free(struct http_connection *connection)
{
    connection->session = NULL; /* libmicrohttpd has freed it */
    if (!connection->made_request && !connection->dropped)
        audit_without_request(connection);
    keyring_drop(connection->keyring);
    uncount_unauthenticated(connection);
    TAILQ_REMOVE(&connection->listener->connections, connection, link);
    free(connection->client);
    free(connection);
}

void http_connection_notify(void *listener, struct MHD_Connection *mhd, void **connection,
                            enum MHD_ConnectionNotificationCode code)
{
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *connection = connection_new(listener, mhd);
    else
        connection_free(*connection);
}

const char *http_connection_identify(const struct http_connection *connection,
                                     enum http_rejection *reason)
{
    const struct http_settings *settings = &connection->listener->server->settings;
    uint8_t fingerprint[FINGERPRINT_SIZE];
    *reason = REJECT_NO_CERTIFICATE;
    if (connection->listener->kind == LISTENER_MONITOR)
        return "";
    if (connection->listener->kind == LISTENER_PLAIN)
        return settings->open[LISTENER_PLAIN] ? settings->config.http.plain_cbe : NULL;
    if (!keyring_fingerprint(connection->session, fingerprint))
        return NULL;
    const struct pinned_certificate *pin = keyring_find(settings->keyring, fingerprint);
    *reason = pin ? REJECT_EXPIRED_CERTIFICATE : REJECT_UNKNOWN_CERTIFICATE;
    return pin && pin_is_current(pin) ? pin->cbe : NULL;
}

/*
 * Whether the client may have this connection too. At a limit, an idle one of its own is dropped.
 */
static bool fit_into_quota(const struct http_connection *connection, const char *client)
{
    struct quota quota = quota_of(connection->listener);
    struct http_connection *other, *idle = NULL, *idle_in_subnet = NULL;
    unsigned all = 0, in_subnet = 0;
    TAILQ_FOREACH(other, &connection->listener->connections, link) {
        if (other->dropped || other->unauthenticated || strcmp(other->client, client) != 0)
            continue;
        all++;
        in_subnet += same_subnet(connection, other);
        idle = idle || other->request ? idle : other;
        idle_in_subnet = idle_in_subnet || other->request || !same_subnet(connection, other)
                             ? idle_in_subnet
                             : other;
    }
    if (all < quota.client && in_subnet < quota.subnet)
        return true;
    struct http_connection *spare = in_subnet < quota.subnet ? idle : idle_in_subnet;
    if (spare)
        drop(spare);
    return spare != NULL;
}

bool http_connection_admit(struct http_connection *connection, const char *client)
{
    if (!connection->unauthenticated && strcmp(connection->client, client) == 0)
        return true;
    bool fits = fit_into_quota(connection, client);
    free(connection->client);
    connection->client = string_copy(client);
    if (fits)
        uncount_unauthenticated(connection);
    return fits;
}

void http_connection_audit(struct http_connection *connection, enum http_rejection reason)
{
    struct http_server *server = connection->listener->server;
    const struct http_rejection_text *text = &http_rejections[reason];
    uint8_t fingerprint[FINGERPRINT_SIZE];
    if (connection->listener->kind == LISTENER_MONITOR)
        return;
    json_t *event =
        json_pack("{ss ss ss ss*}", "code", text->code, "message", text->message, "address",
                  address_format(&connection->address).text, "cbe", connection->client);
    if (text->status)
        record_set_integer(event, "http_status", text->status);
    if (text->status && connection->session &&
        keyring_fingerprint(connection->session, fingerprint))
        record_set_hex(event, "fingerprint", fingerprint, sizeof fingerprint);
    server->rejection_counts[reason]++;
    http_audit_add(&server->audit, event);
}

void http_connections_sweep(struct http_listener *listener)
{
    struct http_connection *connection;
    TAILQ_FOREACH(connection, &listener->connections, link) {
        bool awaits_response = connection->request && connection->request->complete;
        if (connection->unauthenticated && has_timed_out(connection))
            drop_unauthenticated(connection, REJECT_TOO_SLOW);
        else if (listener->server->stopping && !connection->dropped && !awaits_response)
            drop(connection);
    }
}
