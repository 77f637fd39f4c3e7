/* What the IEs of a warning mean (TS 23.041). */
#include "area/geofence/fence.h"
#include "codec/cbs/decode.h"
#include "codec/cbs/etws.h"
#include "codec/cbs/trigger.h"
#include "lab/inspect/value.h"
#include "util/base/memory.h"

enum {
    SHOWN_POINTS = 4
};

struct subject {
    struct printout *printout;
    const struct sbcap_pdu *pdu;
    const struct per_value *value;
    unsigned number;
    size_t indent;
};

static void show_with_hex(struct printout *printout, unsigned number, size_t digits)
{
    printout_number(printout, number);
    printout_add(printout, " (0x");
    printout_hex(printout, number, digits);
    printout_add(printout, ")");
    start_meaning(printout);
}

static void show_fault(const struct subject *subject, const char *text)
{
    printout_line(subject->printout, subject->indent);
    printout_style(subject->printout, STYLE_FAULT);
    printout_quote(subject->printout, text);
}

static bool is_etws(const struct sbcap_pdu *pdu)
{
    return channel_is_etws((unsigned)sbcap_pdu_number(pdu, ASN1_ID_MESSAGE_IDENTIFIER));
}

static void show_identifier(const struct subject *subject)
{
    struct printout *printout = subject->printout;
    const char *title = channel_title(subject->number), *level = channel_level(subject->number);
    show_with_hex(printout, subject->number, 4);
    if (level) {
        printout_add(printout, level);
        printout_add(printout, ": ");
    }
    printout_add(printout, title ? title : "not a known warning channel");
    if (channel_is_additional(subject->number))
        printout_add(printout, ", additional language");
}

static void show_alert_bits(struct printout *printout, bool alert, bool popup)
{
    printout_add(printout, alert ? ", alert" : ", no alert");
    printout_add(printout, popup ? ", popup" : ", no popup");
}

static void show_serial(const struct subject *subject)
{
    struct printout *printout = subject->printout;
    unsigned serial = subject->number;
    bool etws = is_etws(subject->pdu);
    show_with_hex(printout, serial, 4);
    printout_add(printout, "scope ");
    printout_number(printout, serial_scope(serial));
    printout_add(printout, " (");
    printout_add(printout, serial_scope_name(serial));
    printout_add(printout, "), code ");
    printout_number(printout, serial_code(serial) % (etws ? SERIAL_ETWS_CODES : SERIAL_CODES));
    printout_add(printout, ", update ");
    printout_number(printout, serial_update(serial));
    if (etws)
        show_alert_bits(printout, serial & SERIAL_ETWS_ALERT, serial & SERIAL_ETWS_POPUP);
}

static void show_period(const struct subject *subject)
{
    printout_number(subject->printout, subject->number);
    start_meaning(subject->printout);
    printout_add(subject->printout,
                 subject->number ? "seconds between broadcasts" : "no repetition");
}

static void show_broadcasts(const struct subject *subject)
{
    struct printout *printout = subject->printout;
    int period = sbcap_pdu_number(subject->pdu, ASN1_ID_EXTENDED_REPETITION_PERIOD);
    if (period < 0)
        period = sbcap_pdu_number(subject->pdu, ASN1_ID_REPETITION_PERIOD);
    printout_number(printout, subject->number);
    if (period < 0)
        return;
    start_meaning(printout);
    if (subject->number == 0) {
        printout_add(printout,
                     period > 0 && !is_etws(subject->pdu) ? "until stopped" : "no text is sent");
    } else if (subject->number == 1 || period == 0) {
        printout_add(printout, subject->number == 1 ? "once" : "impossible without a period");
    } else {
        uint64_t seconds = (uint64_t)period * subject->number;
        printout_add(printout, "for about ");
        if (seconds < 120)
            printout_count(printout, seconds, "second");
        else
            printout_count(printout, seconds < 7200 ? (seconds + 30) / 60 : (seconds + 1800) / 3600,
                           seconds < 7200 ? "minute" : "hour");
    }
}

static void show_warning_type(const struct subject *subject)
{
    printout_hex(subject->printout, subject->number, 4);
    start_meaning(subject->printout);
    printout_add(subject->printout, etws_type_name((uint16_t)subject->number));
    show_alert_bits(subject->printout, subject->number & ETWS_ALERT, subject->number & ETWS_POPUP);
}

static void show_coding(const struct subject *subject)
{
    struct printout *printout = subject->printout;
    struct coding coding = coding_of((uint8_t)subject->number);
    show_with_hex(printout, subject->number, 2);
    printout_add(printout, alphabet_name(coding.alphabet));
    if (*coding.language || coding.prefixed) {
        printout_add(printout, ", language ");
        printout_add(printout, coding.prefixed ? "at the start of each page" : coding.language);
    }
}

static void show_trigger(const struct subject *subject)
{
    struct trigger trigger;
    struct error error = {0};
    if (!trigger_decode(&trigger, subject->value->octets, subject->value->count, &error)) {
        show_fault(subject, error.text);
        return;
    }
    start_meaning(subject->printout);
    printout_add(subject->printout, "phones test their position again for ");
    printout_count(subject->printout, trigger.count, "alert");
    if (trigger.type == TRIGGER_SHARED_AREAS)
        printout_add(subject->printout, ", which share their areas");
    for (size_t i = 0; i < trigger.count; i++) {
        printout_line(subject->printout, subject->indent);
        buffer_format(&subject->printout->text, "identifier %u, serial %u",
                      trigger.alerts[i].message_identifier, trigger.alerts[i].serial_number);
    }
}

static void show_text(const struct subject *subject, uint8_t scheme)
{
    struct printout *printout = subject->printout;
    struct decoded_pages decoded;
    pages_decode(&decoded, scheme, subject->value->octets, subject->value->count);
    start_meaning(printout);
    printout_count(printout, decoded.pages, "page");
    if (*decoded.language) {
        printout_add(printout, ", language ");
        printout_quote(printout, decoded.language);
    }
    if (*decoded.text) {
        printout_line(printout, subject->indent);
        printout_style(printout, STYLE_HEADING);
        printout_add(printout, "\"");
        printout_quote(printout, decoded.text);
        printout_add(printout, "\"");
    }
    for (size_t i = 0; i < decoded.faults.count; i++)
        show_fault(subject, decoded.faults.items[i]);
    decoded_pages_release(&decoded);
}

/* The octets of a long value get a line of their own, and only where all is to be shown. */
static void show_size(const struct subject *subject, void (*explain)(const struct subject *))
{
    printout_count(subject->printout, subject->value->count, "octet");
    explain(subject);
    if (subject->printout->all) {
        printout_line(subject->printout, subject->indent);
        show_octets(subject->printout, subject->value->octets, subject->value->count);
    }
}

static void explain_content(const struct subject *subject)
{
    int scheme = sbcap_pdu_number(subject->pdu, ASN1_ID_DATA_CODING_SCHEME);
    if (sbcap_pdu_number(subject->pdu, ASN1_ID_MESSAGE_IDENTIFIER) == CHANNEL_TRIGGER)
        show_trigger(subject);
    else if (scheme < 0)
        show_fault(subject, "cannot be read without data_coding_scheme");
    else
        show_text(subject, (uint8_t)scheme);
}

static void show_content(const struct subject *subject)
{
    show_size(subject, explain_content);
}

static void show_shape(struct printout *printout, const struct fence_shape *shape)
{
    if (shape->circle)
        buffer_format(&printout->text, "circle of radius %.3f km around", shape->radius / 1000);
    else
        buffer_format(&printout->text, "polygon of %zu points:", shape->count);
    bool whole = printout->all || shape->count <= 2 * (size_t)SHOWN_POINTS;
    for (size_t i = 0; i < (whole ? shape->count : SHOWN_POINTS); i++)
        buffer_format(&printout->text, " %.5f,%.5f", shape->points[i].lat, shape->points[i].lon);
    if (!whole)
        printout_add(printout, " ...");
}

static void explain_fence(const struct subject *subject)
{
    struct printout *printout = subject->printout;
    struct fence fence = {0};
    struct error error = {0};
    if (!fence_decode(&fence, subject->value->octets, subject->value->count, &error)) {
        show_fault(subject, error.text);
        return;
    }
    start_meaning(printout);
    printout_add(printout, "a fence of ");
    printout_count(printout, fence.count, "shape");
    if (fence.has_wait && fence.wait == FENCE_WAIT_OFF)
        printout_add(printout, ", turned off");
    else if (fence.has_wait && fence.wait != FENCE_WAIT_DEFAULT)
        buffer_format(&printout->text, "; phones wait up to %u s for their position", fence.wait);
    for (size_t i = 0; i < fence.count; i++) {
        printout_line(printout, subject->indent);
        show_shape(printout, &fence.shapes[i]);
    }
    fence_release(&fence);
}

static void show_fence(const struct subject *subject)
{
    show_size(subject, explain_fence);
}

static void show_cause(const struct subject *subject)
{
    const char *name = sbcap_cause_name(subject->number);
    printout_number(subject->printout, subject->number);
    start_meaning(subject->printout);
    if (subject->number != ASN1_CAUSE_MESSAGE_ACCEPTED)
        printout_style(subject->printout, STYLE_FAULT);
    printout_add(subject->printout, name ? name : "not a known cause");
}

static const char *flag_meaning(unsigned id)
{
    switch (id) {
    case ASN1_ID_CONCURRENT_WARNING_MESSAGE_INDICATOR:
        return "runs beside other warnings";
    case ASN1_ID_STOP_ALL_INDICATOR:
        return "stops every warning, whatever its identifier and serial";
    case ASN1_ID_RAT_SELECTOR_5GS:
        return "for NR, not E-UTRA";
    default:
        return NULL;
    }
}

void show_field(struct printout *printout, const struct sbcap_pdu *pdu,
                const struct sbcap_field *field, size_t indent)
{
    static void (*const shows[])(const struct subject *) = {
        [ASN1_ID_CAUSE] = show_cause,
        [ASN1_ID_DATA_CODING_SCHEME] = show_coding,
        [ASN1_ID_MESSAGE_IDENTIFIER] = show_identifier,
        [ASN1_ID_NUMBER_OF_BROADCASTS_REQUESTED] = show_broadcasts,
        [ASN1_ID_REPETITION_PERIOD] = show_period,
        [ASN1_ID_SERIAL_NUMBER] = show_serial,
        [ASN1_ID_WARNING_MESSAGE_CONTENT] = show_content,
        [ASN1_ID_WARNING_TYPE] = show_warning_type,
        [ASN1_ID_EXTENDED_REPETITION_PERIOD] = show_period,
        [ASN1_ID_WARNING_AREA_COORDINATES] = show_fence,
    };
    if (field->id < COUNT_OF(shows) && shows[field->id]) {
        shows[field->id](
            &(struct subject){printout, pdu, &field->value, (unsigned)field->value.number, indent});
        return;
    }
    show_value(printout, field->ie->type, &field->value, indent);
    if (flag_meaning(field->id)) {
        start_meaning(printout);
        printout_add(printout, flag_meaning(field->id));
    }
}
