/*
 * The server's certificate, and those of the CBEs. The CBEs' certificates are pinned: a client must
 * show exactly the configured certificate. Another one from the same CA is not accepted.
 */
#ifndef HTTP_SERVER_KEYRING_H
#define HTTP_SERVER_KEYRING_H

#include <gnutls/gnutls.h>
#include <time.h>

#include "util/config/config.h"

enum {
    FINGERPRINT_SIZE = 32 /* SHA-256 */
};

struct pinned_certificate {
    uint8_t fingerprint[FINGERPRINT_SIZE];
    char *cbe;
    time_t not_before;
    time_t not_after;
};

struct keyring {
    gnutls_certificate_credentials_t credentials;
    time_t not_after;
    struct pinned_certificate *pins;
    size_t pin_count;
    unsigned references;
};

/* Returns NULL on failure. Faults that need not stop the server are added to `warnings`. */
struct keyring *keyring_load(const struct config *config, struct strings *warnings,
                             struct error *error);

/* Keyrings count references, since a TLS session keeps its keyring after a reload. */
struct keyring *keyring_hold(struct keyring *keyring);
void keyring_drop(struct keyring *keyring);

/* Hashes the client's certificate, after the handshake. False if the client showed none. */
bool keyring_fingerprint(gnutls_session_t session, uint8_t fingerprint[FINGERPRINT_SIZE]);

/* Returns NULL if no CBE has this certificate. */
const struct pinned_certificate *keyring_find(const struct keyring *keyring,
                                              const uint8_t fingerprint[FINGERPRINT_SIZE]);

/* Whether it is valid now by the system's clock. CBC_NOW cannot revive an expired certificate. */
bool pin_is_current(const struct pinned_certificate *pin);

#endif
