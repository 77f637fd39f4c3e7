/* The Warning Type of an ETWS primary notification (TS 23.041 clause 9.3.24). */
#ifndef CODEC_CBS_ETWS_H
#define CODEC_CBS_ETWS_H

#include "codec/cbs/channel.h"
#include "codec/cbs/serial.h"

/* A Warning Type is its two octets as one number, the first octet high. */
enum {
    ETWS_ALERT = 0x0100,
    ETWS_POPUP = 0x0080,
    ETWS_TYPE_SHIFT = 9,
};

/* The identifier must be one of ETWS. */
static inline uint16_t etws_warning_type(unsigned identifier, bool alert, bool popup)
{
    return (uint16_t)((identifier - CHANNEL_ETWS_FIRST) << ETWS_TYPE_SHIFT |
                      (alert ? ETWS_ALERT : 0) | (popup ? ETWS_POPUP : 0));
}

/* The identifier that goes with a Warning Type; channel_is_etws() is false for a reserved type. */
static inline unsigned etws_identifier(uint16_t warning_type)
{
    return CHANNEL_ETWS_FIRST + (unsigned)(warning_type >> ETWS_TYPE_SHIFT);
}

/* The alert and popup bits, at their places in the serial number. */
static inline uint16_t etws_serial_bits(uint16_t warning_type)
{
    return (uint16_t)((warning_type & ETWS_ALERT ? SERIAL_ETWS_ALERT : 0) |
                      (warning_type & ETWS_POPUP ? SERIAL_ETWS_POPUP : 0));
}

/* Static. */
static inline const char *etws_type_name(uint16_t warning_type)
{
    static const char *const names[] = {"earthquake", "tsunami", "earthquake and tsunami", "test",
                                        "other"};
    unsigned identifier = etws_identifier(warning_type);
    return channel_is_etws(identifier) ? names[identifier - CHANNEL_ETWS_FIRST] : "reserved";
}

#endif
