#include "http/server/keyring.h"

#include <gnutls/crypto.h>
#include <gnutls/x509.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "util/base/memory.h"

enum {
    MAX_PEM_FILE = 1 << 20
};

struct certificates {
    gnutls_x509_crt_t *items;
    unsigned count;
};

static void certificates_release(struct certificates *list)
{
    for (unsigned i = 0; i < list->count; i++)
        gnutls_x509_crt_deinit(list->items[i]);
    gnutls_free(list->items);
}

static gnutls_datum_t datum_of(const struct buffer *content)
{
    return (gnutls_datum_t){content->data, (unsigned)content->length};
}

/* Windows' tools write PEM in UTF-16 too. */
static bool read_pem(struct buffer *pem, const char *path, struct error *error)
{
    bool read = buffer_read_file(pem, path, MAX_PEM_FILE, error) &&
                (text_decode(pem, "ISO-8859-1", error) || fail_at(error, "%s", path));
    buffer_string(pem);
    return read;
}

static bool read_certificates(struct certificates *list, const char *path, struct error *error)
{
    struct buffer pem = {0};
    bool read = read_pem(&pem, path, error);
    gnutls_datum_t datum = datum_of(&pem);
    if (read && gnutls_x509_crt_list_import2(&list->items, &list->count, &datum,
                                             GNUTLS_X509_FMT_PEM, 0) < 0) {
        *list = (struct certificates){0};
        read = fail(error, STATUS_USAGE,
                    "%s: expected a certificate in PEM; openssl x509 converts others", path);
    }
    buffer_release(&pem);
    return read;
}

static void warn_of(struct strings *warnings, const char *path, const char *what)
{
    char *text = string_format("%s: %s", path, what);
    strings_add(warnings, text);
    free(text);
}

static bool load_key(struct keyring *keyring, const struct http_config *http, struct error *error)
{
    struct buffer chain = {0}, key = {0};
    bool read = read_pem(&chain, http->cert, error) && read_pem(&key, http->key, error);
    gnutls_datum_t chain_datum = datum_of(&chain), key_datum = datum_of(&key);
    int result = read ? gnutls_certificate_allocate_credentials(&keyring->credentials) : 0;
    if (read && result >= 0)
        result = gnutls_certificate_set_x509_key_mem(keyring->credentials, &chain_datum, &key_datum,
                                                     GNUTLS_X509_FMT_PEM);
    if (key.data)
        explicit_bzero(key.data, key.length);
    buffer_release(&key);
    buffer_release(&chain);
    return read &&
           (result >= 0 || fail(error, STATUS_USAGE,
                                "%s: expected the key of %s, in PEM and without a password (%s)",
                                http->key, http->cert, gnutls_strerror(result)));
}

static bool load_own(struct keyring *keyring, const struct http_config *http,
                     struct strings *warnings, struct error *error)
{
    struct certificates chain = {0};
    struct stat key;
    if (!read_certificates(&chain, http->cert, error))
        return fail_at(error, "[http] cert");
    keyring->not_after = gnutls_x509_crt_get_expiration_time(chain.items[0]);
    certificates_release(&chain);
    if (keyring->not_after < time(NULL))
        warn_of(warnings, http->cert, "the certificate has expired, so CBEs will not trust it");
    if (stat(http->key, &key) == 0 && key.st_mode & S_IROTH)
        warn_of(warnings, http->key, "every user can read this key; chmod o-r it");
    return load_key(keyring, http, error) || fail_at(error, "[http] key");
}

/* A file may hold a whole chain. Its CA certificates must not be pinned as the CBE's. */
static bool issued_another(const struct certificates *list, gnutls_x509_crt_t issuer)
{
    for (unsigned i = 0; i < list->count; i++)
        if (!gnutls_x509_crt_check_issuer(list->items[i], list->items[i]) &&
            gnutls_x509_crt_check_issuer(list->items[i], issuer))
            return true;
    return false;
}

static bool add_pin(struct keyring *keyring, const struct cbe_config *cbe,
                    gnutls_x509_crt_t certificate, struct error *error)
{
    struct pinned_certificate pin = {.not_before = gnutls_x509_crt_get_activation_time(certificate),
                                     .not_after = gnutls_x509_crt_get_expiration_time(certificate)};
    if (gnutls_x509_crt_get_fingerprint(certificate, GNUTLS_DIG_SHA256, pin.fingerprint,
                                        &(size_t){FINGERPRINT_SIZE}) < 0)
        return fail(error, STATUS_USAGE, "%s: a certificate is damaged", cbe->client_cert);
    const struct pinned_certificate *same = keyring_find(keyring, pin.fingerprint);
    if (same && strcmp(same->cbe, cbe->name) != 0)
        return fail(error, STATUS_USAGE, "%s: [cbe %s] has this certificate too; give each its own",
                    cbe->client_cert, same->cbe);
    pin.cbe = string_copy(cbe->name);
    keyring->pins = memory_grow(keyring->pins, keyring->pin_count, sizeof *keyring->pins);
    keyring->pins[keyring->pin_count++] = pin;
    return true;
}

static bool load_pins(struct keyring *keyring, const struct cbe_config *cbe,
                      struct strings *warnings, struct error *error)
{
    struct certificates list = {0};
    size_t first = keyring->pin_count;
    bool done = read_certificates(&list, cbe->client_cert, error), current = false;
    for (unsigned i = 0; done && i < list.count; i++)
        done = issued_another(&list, list.items[i]) || add_pin(keyring, cbe, list.items[i], error);
    certificates_release(&list);
    for (size_t i = first; i < keyring->pin_count; i++)
        current |= pin_is_current(&keyring->pins[i]);
    if (done && !current)
        warn_of(warnings, cbe->client_cert, "no certificate in it is valid today");
    return done || fail_at(error, "[cbe %s] client_cert", cbe->name);
}

/* cap2sbc reads signer_cert for each alert. Reading it now shows a fault before an alert fails. */
static bool check_signer(const struct cbe_config *cbe, struct error *error)
{
    struct certificates list = {0};
    bool read = read_certificates(&list, cbe->signer_cert, error);
    certificates_release(&list);
    return read || fail_at(error, "[cbe %s] signer_cert", cbe->name);
}

struct keyring *keyring_load(const struct config *config, struct strings *warnings,
                             struct error *error)
{
    struct keyring *keyring = keyring_hold(memory_zeroed(1, sizeof *keyring));
    bool secure = !config->http.plain_cbe;
    bool done = !secure || load_own(keyring, &config->http, warnings, error);
    for (size_t i = 0; done && i < config->cbe_count; i++) {
        const struct cbe_config *cbe = &config->cbes[i];
        done = (!secure || !cbe->client_cert || load_pins(keyring, cbe, warnings, error)) &&
               (!cbe->signer_cert || check_signer(cbe, error));
    }
    if (done && secure && keyring->pin_count == 0)
        warn_of(warnings, config->path, "no [cbe] has a client_cert, so nobody can post");
    if (done)
        return keyring;
    error->status = STATUS_USAGE;
    keyring_drop(keyring);
    return NULL;
}

struct keyring *keyring_hold(struct keyring *keyring)
{
    keyring->references++;
    return keyring;
}

void keyring_drop(struct keyring *keyring)
{
    if (!keyring || --keyring->references > 0)
        return;
    if (keyring->credentials)
        gnutls_certificate_free_credentials(keyring->credentials);
    for (size_t i = 0; i < keyring->pin_count; i++)
        free(keyring->pins[i].cbe);
    free(keyring->pins);
    free(keyring);
}

bool keyring_fingerprint(gnutls_session_t session, uint8_t fingerprint[FINGERPRINT_SIZE])
{
    unsigned count = 0;
    const gnutls_datum_t *chain = gnutls_certificate_get_peers(session, &count);
    return chain && count > 0 &&
           gnutls_hash_fast(GNUTLS_DIG_SHA256, chain->data, chain->size, fingerprint) == 0;
}

const struct pinned_certificate *keyring_find(const struct keyring *keyring,
                                              const uint8_t fingerprint[FINGERPRINT_SIZE])
{
    for (size_t i = 0; keyring && i < keyring->pin_count; i++)
        if (memcmp(keyring->pins[i].fingerprint, fingerprint, FINGERPRINT_SIZE) == 0)
            return &keyring->pins[i];
    return NULL;
}

bool pin_is_current(const struct pinned_certificate *pin)
{
    time_t now = time(NULL);
    return pin->not_before <= now && now <= pin->not_after;
}
