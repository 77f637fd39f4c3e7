/* The configuration as the door needs it: checked, and with its certificates read. */
#ifndef HTTP_SERVER_SETTINGS_H
#define HTTP_SERVER_SETTINGS_H

#include "http/server/keyring.h"
#include "util/base/address.h"

enum gate_kind {
    GATE_TLS,
    GATE_PLAIN,   /* for CBEs, with plain_cbe */
    GATE_MONITOR, /* health and metrics */
    GATE_KINDS,
};

struct door_settings {
    struct config config;
    int copy; /* a file in memory with the configuration's text, as it was when accepted */
    struct keyring *keyring; /* NULL without [http] */
    bool open[GATE_KINDS];
    struct address addresses[GATE_KINDS];
    struct strings warnings;
};

/* Takes over `config`, also on failure, where there is nothing left to release. */
bool door_settings_make(struct door_settings *settings, struct config *config, struct error *error);
void door_settings_release(struct door_settings *settings);

#endif
