/*
 * The door's own certificate, and those of the CBEs. These are pinned: a client is known by the
 * very certificate that it holds the key of, and no authority can vouch for another.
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

/* NULL on failure. What is odd but no reason to stay closed is added to `warnings`. */
struct keyring *keyring_load(const struct config *config, struct strings *warnings,
                             struct error *error);

/* A TLS session needs the keyring that it began with, also after a reload. */
struct keyring *keyring_hold(struct keyring *keyring);
void keyring_drop(struct keyring *keyring);

/* Of the client's certificate, after the handshake. False where it showed none. */
bool keyring_fingerprint(gnutls_session_t session, uint8_t fingerprint[FINGERPRINT_SIZE]);

/* NULL where no CBE has it. */
const struct pinned_certificate *keyring_find(const struct keyring *keyring,
                                              const uint8_t fingerprint[FINGERPRINT_SIZE]);

/* By the system's clock: CBC_NOW does not revive a certificate. */
bool pin_is_current(const struct pinned_certificate *pin);

#endif
