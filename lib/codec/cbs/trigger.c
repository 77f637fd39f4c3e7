#include "codec/cbs/trigger.h"

#include <assert.h>
#include <string.h>

#include "util/base/octets.h"

/* The header is type (4 bits), length in octets with the header (7 bits), and 5 spare bits. */
enum {
    HEADER_OCTETS = 2,
    ALERT_OCTETS = 4,
    TYPE_SHIFT = 12,
    LENGTH_SHIFT = 5,
};

void trigger_encode(const struct trigger *trigger, uint8_t content[TRIGGER_CONTENT_SIZE])
{
    assert(trigger->count <= TRIGGER_MAX_ALERTS);
    size_t length = HEADER_OCTETS + trigger->count * ALERT_OCTETS;
    uint8_t *page = content + 1;
    memset(content, 0, TRIGGER_CONTENT_SIZE);
    content[0] = 1;
    octets_put16(page, (uint16_t)((size_t)trigger->type << TYPE_SHIFT | length << LENGTH_SHIFT));
    for (size_t i = 0; i < trigger->count; i++) {
        uint8_t *at = page + HEADER_OCTETS + i * ALERT_OCTETS;
        octets_put16(at, trigger->alerts[i].message_identifier);
        octets_put16(at + 2, trigger->alerts[i].serial_number);
    }
    page[PAGE_OCTETS] = (uint8_t)length;
}

bool trigger_decode(struct trigger *trigger, const uint8_t *content, size_t size,
                    struct error *error)
{
    if (size != TRIGGER_CONTENT_SIZE || content[0] != 1)
        return fail(error, STATUS_INPUT, "a geo-fencing trigger must be exactly one page");
    const uint8_t *page = content + 1;
    unsigned type = octets_get16(page) >> TYPE_SHIFT,
             length = octets_get16(page) >> LENGTH_SHIFT & 0x7f;
    if (type != TRIGGER_OWN_AREAS && type != TRIGGER_SHARED_AREAS)
        return fail(error, STATUS_INPUT, "the trigger's type is %u, not 1 or 2", type);
    if (length <= HEADER_OCTETS || length > PAGE_OCTETS || length % ALERT_OCTETS != HEADER_OCTETS)
        return fail(error, STATUS_INPUT,
                    "the trigger's length is %u, not 2 + 4n for 1 to %d alerts", length,
                    TRIGGER_MAX_ALERTS);
    *trigger = (struct trigger){.type = type, .count = length / ALERT_OCTETS};
    for (size_t i = 0; i < trigger->count; i++) {
        const uint8_t *at = page + HEADER_OCTETS + i * ALERT_OCTETS;
        trigger->alerts[i] = (struct trigger_alert){octets_get16(at), octets_get16(at + 2)};
    }
    return true;
}
