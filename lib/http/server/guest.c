/*
 * Who may hold a connection. A newcomer is never kept out, as it may bring an alert: a stranger
 * gives way instead. Each party has a share of the connections, and the strangers have the rest.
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
    NETWORK_OCTETS = 8, /* whoever has one IPv6 address has its whole /64 */
};

struct crowd {
    unsigned count;
};

struct quota {
    unsigned all;
    unsigned network; /* for the strangers, and for each party, from one network */
    unsigned party;
};

static struct quota quota_of(const struct gate *gate)
{
    const struct config *config = &gate->door->settings.config;
    if (gate->kind == GATE_MONITOR)
        return (struct quota){MONITOR_CONNECTIONS, MONITOR_CONNECTIONS_PER_ADDRESS,
                              MONITOR_CONNECTIONS / 2};
    unsigned share = config->http.max_connections / ((unsigned)config->cbe_count + 1);
    return (struct quota){config->http.max_connections, config->http.max_connections_per_address,
                          share ? share : 1};
}

static bool same_network(const struct guest *a, const struct guest *b)
{
    return a->address.ipv6 == b->address.ipv6 &&
           memcmp(a->address.octets, b->address.octets, NETWORK_OCTETS) == 0;
}

static void leave_crowd(struct guest *guest)
{
    if (guest->crowd && --guest->crowd->count == 0)
        free(guest->crowd);
    guest->crowd = NULL;
}

static void join_crowd(struct guest *guest)
{
    struct guest *other = TAILQ_FIRST(&guest->gate->guests);
    while (other && !(other->crowd && same_network(guest, other)))
        other = TAILQ_NEXT(other, link);
    guest->crowd = other ? other->crowd : memory_zeroed(1, sizeof *guest->crowd);
    guest->crowd->count++;
}

static void drop(struct guest *guest)
{
    shutdown(guest->fd, SHUT_RDWR);
    guest->dropped = true;
    leave_crowd(guest);
}

static void drop_stranger(struct guest *guest, enum turn_away reason)
{
    if (!guest->visit || guest->visit->stage < VISIT_DECIDED)
        guest_audit(guest, reason);
    drop(guest);
}

/* The oldest stranger of the largest crowd goes, unless the newcomer is the only one. */
static void make_room(struct guest *newcomer)
{
    struct quota quota = quota_of(newcomer->gate);
    struct guest *guest, *victim = NULL;
    unsigned count = 0;
    TAILQ_FOREACH(guest, &newcomer->gate->guests, link) {
        count += !guest->dropped;
        if (guest->crowd && (!victim || guest->crowd->count > victim->crowd->count))
            victim = guest;
    }
    if (victim && victim != newcomer && (count > quota.all || victim->crowd->count > quota.network))
        drop_stranger(victim, AWAY_CROWDED_OUT);
}

static const union MHD_ConnectionInfo *ask(const struct guest *guest,
                                           enum MHD_ConnectionInfoType what)
{
    return MHD_get_connection_info(guest->connection, what);
}

static int note_handshake(gnutls_session_t session, unsigned type, unsigned when, unsigned incoming,
                          const gnutls_datum_t *message)
{
    struct guest *guest = gnutls_db_get_ptr(session);
    (void)type, (void)when, (void)message;
    guest->shook_hands |= incoming != 0;
    return 0;
}

/* The certificate is asked for but not demanded, so that a client without one can be told why. */
static void prepare_tls(struct guest *guest)
{
    guest->session = ask(guest, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session;
    guest->keyring = keyring_hold(guest->gate->door->settings.keyring);
    gnutls_credentials_set(guest->session, GNUTLS_CRD_CERTIFICATE, guest->keyring->credentials);
    gnutls_certificate_server_set_request(guest->session, GNUTLS_CERT_REQUEST);
    gnutls_db_set_ptr(guest->session, guest); /* the session's own pointer is libmicrohttpd's */
    gnutls_handshake_set_hook_function(guest->session, GNUTLS_HANDSHAKE_FINISHED, GNUTLS_HOOK_POST,
                                       note_handshake);
}

static struct guest *arrive(struct gate *gate, struct MHD_Connection *connection)
{
    struct guest *guest = memory_zeroed(1, sizeof *guest);
    *guest =
        (struct guest){.gate = gate, .connection = connection, .arrived_ms = clock_steady_ms()};
    guest->fd = ask(guest, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;

    const struct sockaddr *peer = ask(guest, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    struct sockaddr_storage storage = {0};
    memcpy(&storage, peer,
           peer->sa_family == AF_INET6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in));
    guest->address = address_from_socket(&storage);
    guest->address.port = 0;

    MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT,
                              (gate->door->settings.config.http.idle_timeout_ms + 999) / 1000);
    if (gate->kind == GATE_TLS)
        prepare_tls(guest);
    join_crowd(guest);
    TAILQ_INSERT_TAIL(&gate->guests, guest, link);
    make_room(guest);
    return guest;
}

/* A load balancer's probe connects and leaves without a word. Its FIN counts as one octet. */
static bool has_spoken(const struct guest *guest)
{
    struct tcp_info info = {0};
    getsockopt(guest->fd, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info});
    return info.tcpi_bytes_received > 1;
}

static bool is_late(const struct guest *guest)
{
    return clock_steady_ms() - guest->arrived_ms >=
           guest->gate->door->settings.config.http.idle_timeout_ms;
}

static void audit_without_request(struct guest *guest)
{
    bool handshake_failed = guest->gate->kind == GATE_TLS && !guest->shook_hands;
    if (is_late(guest))
        guest_audit(guest, AWAY_TOO_SLOW);
    else if (has_spoken(guest))
        guest_audit(guest, handshake_failed ? AWAY_HANDSHAKE : AWAY_BAD_HTTP);
}

static void depart(struct guest *guest)
{
    guest->session = NULL; /* libmicrohttpd has freed it */
    if (!guest->visited && !guest->dropped)
        audit_without_request(guest);
    keyring_drop(guest->keyring);
    leave_crowd(guest);
    TAILQ_REMOVE(&guest->gate->guests, guest, link);
    free(guest->party);
    free(guest);
}

void guest_notify(void *gate, struct MHD_Connection *connection, void **guest,
                  enum MHD_ConnectionNotificationCode code)
{
    if (code == MHD_CONNECTION_NOTIFY_STARTED)
        *guest = arrive(gate, connection);
    else
        depart(*guest);
}

const char *guest_identify(const struct guest *guest, enum turn_away *reason)
{
    const struct door_settings *settings = &guest->gate->door->settings;
    uint8_t fingerprint[FINGERPRINT_SIZE];
    *reason = AWAY_NO_CERTIFICATE;
    if (guest->gate->kind == GATE_MONITOR)
        return "";
    if (guest->gate->kind == GATE_PLAIN)
        return settings->open[GATE_PLAIN] ? settings->config.http.plain_cbe : NULL;
    if (!keyring_fingerprint(guest->session, fingerprint))
        return NULL;
    const struct pin *pin = keyring_find(settings->keyring, fingerprint);
    *reason = pin ? AWAY_EXPIRED_CERTIFICATE : AWAY_UNKNOWN_CERTIFICATE;
    return pin && pin_is_current(pin) ? pin->cbe : NULL;
}

/* A connection that the party has left idle makes room for its new one. */
static bool find_place(const struct guest *guest, const char *party)
{
    struct quota quota = quota_of(guest->gate);
    struct guest *other, *idle = NULL, *idle_near = NULL;
    unsigned all = 0, near = 0;
    TAILQ_FOREACH(other, &guest->gate->guests, link) {
        if (other->dropped || other->crowd || strcmp(other->party, party) != 0)
            continue;
        all++;
        near += same_network(guest, other);
        idle = idle || other->visit ? idle : other;
        idle_near = idle_near || other->visit || !same_network(guest, other) ? idle_near : other;
    }
    if (all < quota.party && near < quota.network)
        return true;
    struct guest *spare = near < quota.network ? idle : idle_near;
    if (spare)
        drop(spare);
    return spare != NULL;
}

bool guest_admit(struct guest *guest, const char *party)
{
    if (!guest->crowd && strcmp(guest->party, party) == 0)
        return true;
    bool placed = find_place(guest, party);
    free(guest->party);
    guest->party = string_copy(party);
    if (placed)
        leave_crowd(guest);
    return placed;
}

void guest_audit(struct guest *guest, enum turn_away reason)
{
    struct door *door = guest->gate->door;
    const struct turn_away_words *words = &turn_aways[reason];
    uint8_t fingerprint[FINGERPRINT_SIZE];
    if (guest->gate->kind == GATE_MONITOR)
        return;
    json_t *event = json_pack("{ss ss ss ss*}", "code", words->code, "message", words->message,
                              "address", address_format(&guest->address).text, "cbe", guest->party);
    if (words->status)
        record_set_integer(event, "http_status", words->status);
    if (words->status && guest->session && keyring_fingerprint(guest->session, fingerprint))
        record_set_hex(event, "fingerprint", fingerprint, sizeof fingerprint);
    door->turned_away[reason]++;
    audit_add(&door->audit, event);
}

void guests_sweep(struct gate *gate)
{
    struct guest *guest;
    TAILQ_FOREACH(guest, &gate->guests, link) {
        bool awaits_answer = guest->visit && guest->visit->whole;
        if (guest->crowd && is_late(guest))
            drop_stranger(guest, AWAY_TOO_SLOW);
        else if (gate->door->stopping && !guest->dropped && !awaits_answer)
            drop(guest);
    }
}
