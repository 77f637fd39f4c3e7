/* The configuration as the HTTP server needs it: checked, and with its certificates read. */
#ifndef HTTP_SERVER_SETTINGS_H
#define HTTP_SERVER_SETTINGS_H

#include "http/server/keyring.h"
#include "util/base/address.h"

enum http_listener_kind {
    LISTENER_TLS,
    LISTENER_PLAIN,   /* for CBEs, with plain_cbe */
    LISTENER_MONITOR, /* health and metrics */
    LISTENER_KINDS,
};

struct http_settings {
    struct config config;
    /* A file in memory with the text of the configuration, as it was when it was accepted. */
    int config_copy;
    struct keyring *keyring; /* NULL without [http] */
    bool open[LISTENER_KINDS];
    struct address addresses[LISTENER_KINDS];
    struct strings warnings;
};

/* Takes over `config`, also on failure. After a failure there is nothing to release. */
bool http_settings_make(struct http_settings *settings, struct config *config, struct error *error);
void http_settings_release(struct http_settings *settings);

#endif
