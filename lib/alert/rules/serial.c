#include "alert/rules/serial.h"

#include "codec/cbs/serial.h"

static unsigned code_count(const struct serials *serials)
{
    return serials->etws ? SERIAL_ETWS_CODES : SERIAL_CODES;
}

static uint16_t first_of(const struct serials *serials, unsigned code)
{
    return serials->fixed | serial_make(0, code % code_count(serials), 0);
}

static bool free_update(uint16_t first, struct code_use use, unsigned from, uint16_t *serial)
{
    for (unsigned i = 0; i < SERIAL_UPDATES; i++) {
        unsigned update = (from + i) % SERIAL_UPDATES;
        *serial = (uint16_t)(first | update);
        /* Serial 0 is kept for Stop-All, whose answers must match no warning. */
        if (!(use.resting >> update & 1) && *serial != 0)
            return true;
    }
    return false;
}

bool serial_for_new(const struct serials *serials, unsigned last_code, uint16_t *serial)
{
    for (unsigned i = 1; i <= code_count(serials); i++) {
        uint16_t first = first_of(serials, last_code + i);
        struct code_use use = serials->use(serials->context, first);
        if (!use.live && free_update(first, use, 0, serial))
            return true;
    }
    return false;
}

bool serial_for_update(const struct serials *serials, uint16_t old, uint16_t *serial)
{
    uint16_t first = first_of(serials, serial_code(old));
    return first == old - serial_update(old) &&
           free_update(first, serials->use(serials->context, first), serial_update(old) + 1,
                       serial);
}
