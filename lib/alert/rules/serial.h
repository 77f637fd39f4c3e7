/*
 * Choosing a serial number that no phone would drop as a repeat (TS 23.041 clause 8.2). A serial
 * number is a geographical scope, a message code and an update number (clause 9.4.1.2.1).
 */
#ifndef ALERT_RULES_SERIAL_H
#define ALERT_RULES_SERIAL_H

#include <stdbool.h>
#include <stdint.h>

/* What is known of one message code under one identifier. */
struct code_use {
    bool live;        /* a broadcast under it may be on the air */
    uint16_t resting; /* a bit for each update number that is on the air, or was within a day */
};

struct serials {
    uint16_t fixed; /* the geographical scope and, for ETWS, the alert and popup bits */
    bool etws;
    /* Looks up a code. `first` is its serial number with update number 0. */
    struct code_use (*use)(void *context, uint16_t first);
    void *context;
};

/* For a new broadcast: the next code that is not live and has a free update number, if any. */
bool serial_for_new(const struct serials *serials, unsigned last_code, uint16_t *serial);

/* For new content: the next free update number after `old`. False if a new code is needed. */
bool serial_for_update(const struct serials *serials, uint16_t old, uint16_t *serial);

#endif
