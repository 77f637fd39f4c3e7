/* The message on identifier 4400, which makes phones test their position against a fence again. */
#ifndef CODEC_CBS_TRIGGER_H
#define CODEC_CBS_TRIGGER_H

#include "codec/cbs/pages.h"
#include "util/base/error.h"

enum {
    TRIGGER_CODING_SCHEME = 0x44, /* 8-bit data without a class; Android does not look at it */
    TRIGGER_MAX_ALERTS = 20,
    TRIGGER_CONTENT_SIZE = 1 + PAGE_STRIDE,
};

enum trigger_type {
    TRIGGER_OWN_AREAS = 1,
    TRIGGER_SHARED_AREAS = 2, /* each alert applies in the fences of them all */
};

struct trigger {
    enum trigger_type type;
    size_t count; /* 1 to TRIGGER_MAX_ALERTS */
    struct trigger_alert {
        uint16_t message_identifier;
        uint16_t serial_number;
    } alerts[TRIGGER_MAX_ALERTS];
};

/* To and from a whole Warning Message Content. */
void trigger_encode(const struct trigger *trigger, uint8_t content[TRIGGER_CONTENT_SIZE]);
bool trigger_decode(struct trigger *trigger, const uint8_t *content, size_t size,
                    struct error *error);

#endif
