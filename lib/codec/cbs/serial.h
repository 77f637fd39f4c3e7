/* The fields of a serial number (TS 23.041 clause 9.4.1.2.1). */
#ifndef CODEC_CBS_SERIAL_H
#define CODEC_CBS_SERIAL_H

#include <stdint.h>

enum {
    SERIAL_CODES = 1024,
    SERIAL_UPDATES = 16,
    /* In ETWS the top two bits of the message code repeat those of the Warning Type. */
    SERIAL_ETWS_CODES = 256,
    SERIAL_ETWS_ALERT = 0x2000,
    SERIAL_ETWS_POPUP = 0x1000,
};

/* A value that is too large for its field wraps around. */
static inline uint16_t serial_make(unsigned scope, unsigned code, unsigned update)
{
    return (uint16_t)(scope % 4 << 14 | code % SERIAL_CODES << 4 | update % SERIAL_UPDATES);
}

static inline unsigned serial_scope(unsigned serial)
{
    return (serial >> 14) % 4;
}

static inline unsigned serial_code(unsigned serial)
{
    return (serial >> 4) % SERIAL_CODES;
}

static inline unsigned serial_update(unsigned serial)
{
    return serial % SERIAL_UPDATES;
}

static inline const char *serial_scope_name(unsigned serial)
{
    static const char *const names[] = {"cell-wide, immediate display", "network-wide",
                                        "tracking-area-wide", "cell-wide"};
    return names[serial_scope(serial)];
}

#endif
