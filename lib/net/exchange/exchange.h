/* Requests in, events out, as cbctools-records(7) describes them: all that sbcsend decides. */
#ifndef NET_EXCHANGE_EXCHANGE_H
#define NET_EXCHANGE_EXCHANGE_H

#include <jansson.h>
#include <poll.h>

#include "net/pcap/capture.h"
#include "util/config/config.h"

enum {
    /* With this much unfinished, exchange_is_full() asks for a pause. */
    EXCHANGE_MAX_REQUESTS = 1 << 16,
    EXCHANGE_MAX_BYTES = 256 << 20,
    /* `after` reaches back over this many request numbers. */
    EXCHANGE_AFTER_WINDOW = 1 << 16,
    /*
     * A late response finds its request among this many of the latest warnings for which an MME
     * still owes a response, and among this many for which it does not.
     */
    EXCHANGE_REMEMBER_OUTSTANDING = 4096,
    EXCHANGE_REMEMBER_SETTLED = 256,
};

struct exchange_options {
    bool hold;     /* keep an association to every configured MME */
    bool redirect; /* whatever `to` says, try the configured MMEs in their order */

    /* Both borrow their argument, and must not call back. `on_pdu` sees each one, both ways. */
    void (*on_event)(void *context, const json_t *event);
    void (*on_pdu)(void *context, const struct capture_message *message);
    void *context;
};

struct exchange;

struct exchange *exchange_new(const struct exchange_options *options);

/* Waits for at most `linger_ms` until what was sent has arrived. */
void exchange_free(struct exchange *exchange, int linger_ms);

/* Copies the MMEs and the times. Called again, it keeps the associations that have not changed. */
void exchange_configure(struct exchange *exchange, const struct config *config);

/* Takes on a request record, which it borrows. One that it refuses leaves no trace. */
bool exchange_submit(struct exchange *exchange, const json_t *record, struct error *error);

/* One turn: waits as link_wait() does, then acts on what has arrived and on what is overdue. */
void exchange_run(struct exchange *exchange, struct pollfd *own, size_t count, int timeout_ms);

/* Whether every request has ended. */
bool exchange_is_idle(const struct exchange *exchange);
bool exchange_is_full(const struct exchange *exchange);

/* Whether anything can still arrive. */
bool exchange_is_listening(const struct exchange *exchange);

/* Whether a request that asked for indications was accepted. */
bool exchange_expects_indications(const struct exchange *exchange);

/* STATUS_DONE while every request that has ended was accepted. */
enum status exchange_status(const struct exchange *exchange);

#endif
