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
    struct sheet *sheet;
    const struct sbcap_pdu *pdu;
    const struct per_value *value;
    unsigned number;
    size_t indent;
};

static void show_with_hex(struct sheet *sheet, unsigned number, size_t digits)
{
    sheet_number(sheet, number);
    sheet_add(sheet, " (0x");
    sheet_hex(sheet, number, digits);
    sheet_add(sheet, ")");
    start_meaning(sheet);
}

static void show_fault(const struct subject *subject, const char *text)
{
    sheet_line(subject->sheet, subject->indent);
    sheet_ink(subject->sheet, INK_FAULT);
    sheet_quote(subject->sheet, text);
}

static bool is_etws(const struct sbcap_pdu *pdu)
{
    return channel_is_etws((unsigned)sbcap_pdu_number(pdu, ASN1_ID_MESSAGE_IDENTIFIER));
}

static void show_identifier(const struct subject *subject)
{
    struct sheet *sheet = subject->sheet;
    const char *title = channel_title(subject->number), *level = channel_level(subject->number);
    show_with_hex(sheet, subject->number, 4);
    if (level) {
        sheet_add(sheet, level);
        sheet_add(sheet, ": ");
    }
    sheet_add(sheet, title ? title : "not a known warning channel");
    if (channel_is_additional(subject->number))
        sheet_add(sheet, ", additional language");
}

static void show_alert_bits(struct sheet *sheet, bool alert, bool popup)
{
    sheet_add(sheet, alert ? ", alert" : ", no alert");
    sheet_add(sheet, popup ? ", popup" : ", no popup");
}

static void show_serial(const struct subject *subject)
{
    struct sheet *sheet = subject->sheet;
    unsigned serial = subject->number;
    bool etws = is_etws(subject->pdu);
    show_with_hex(sheet, serial, 4);
    sheet_add(sheet, "scope ");
    sheet_number(sheet, serial_scope(serial));
    sheet_add(sheet, " (");
    sheet_add(sheet, serial_scope_name(serial));
    sheet_add(sheet, "), code ");
    sheet_number(sheet, serial_code(serial) % (etws ? SERIAL_ETWS_CODES : SERIAL_CODES));
    sheet_add(sheet, ", update ");
    sheet_number(sheet, serial_update(serial));
    if (etws)
        show_alert_bits(sheet, serial & SERIAL_ETWS_ALERT, serial & SERIAL_ETWS_POPUP);
}

static void show_period(const struct subject *subject)
{
    sheet_number(subject->sheet, subject->number);
    start_meaning(subject->sheet);
    sheet_add(subject->sheet, subject->number ? "seconds between broadcasts" : "no repetition");
}

static void show_broadcasts(const struct subject *subject)
{
    struct sheet *sheet = subject->sheet;
    int period = sbcap_pdu_number(subject->pdu, ASN1_ID_EXTENDED_REPETITION_PERIOD);
    if (period < 0)
        period = sbcap_pdu_number(subject->pdu, ASN1_ID_REPETITION_PERIOD);
    sheet_number(sheet, subject->number);
    if (period < 0)
        return;
    start_meaning(sheet);
    if (subject->number == 0) {
        sheet_add(sheet,
                  period > 0 && !is_etws(subject->pdu) ? "until stopped" : "no text is sent");
    } else if (subject->number == 1 || period == 0) {
        sheet_add(sheet, subject->number == 1 ? "once" : "impossible without a period");
    } else {
        uint64_t seconds = (uint64_t)period * subject->number;
        sheet_add(sheet, "for about ");
        if (seconds < 120)
            sheet_count(sheet, seconds, "second");
        else
            sheet_count(sheet, seconds < 7200 ? (seconds + 30) / 60 : (seconds + 1800) / 3600,
                        seconds < 7200 ? "minute" : "hour");
    }
}

static void show_warning_type(const struct subject *subject)
{
    sheet_hex(subject->sheet, subject->number, 4);
    start_meaning(subject->sheet);
    sheet_add(subject->sheet, etws_type_name((uint16_t)subject->number));
    show_alert_bits(subject->sheet, subject->number & ETWS_ALERT, subject->number & ETWS_POPUP);
}

static void show_coding(const struct subject *subject)
{
    struct sheet *sheet = subject->sheet;
    struct coding coding = coding_of((uint8_t)subject->number);
    show_with_hex(sheet, subject->number, 2);
    sheet_add(sheet, alphabet_name(coding.alphabet));
    if (*coding.language || coding.prefixed) {
        sheet_add(sheet, ", language ");
        sheet_add(sheet, coding.prefixed ? "at the start of each page" : coding.language);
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
    start_meaning(subject->sheet);
    sheet_add(subject->sheet, "phones test their position again for ");
    sheet_count(subject->sheet, trigger.count, "alert");
    if (trigger.type == TRIGGER_SHARED_AREAS)
        sheet_add(subject->sheet, ", which share their areas");
    for (size_t i = 0; i < trigger.count; i++) {
        sheet_line(subject->sheet, subject->indent);
        buffer_format(&subject->sheet->text, "identifier %u, serial %u",
                      trigger.alerts[i].message_identifier, trigger.alerts[i].serial_number);
    }
}

static void show_text(const struct subject *subject, uint8_t scheme)
{
    struct sheet *sheet = subject->sheet;
    struct decoded_pages decoded;
    pages_decode(&decoded, scheme, subject->value->octets, subject->value->count);
    start_meaning(sheet);
    sheet_count(sheet, decoded.pages, "page");
    if (*decoded.language) {
        sheet_add(sheet, ", language ");
        sheet_quote(sheet, decoded.language);
    }
    if (*decoded.text) {
        sheet_line(sheet, subject->indent);
        sheet_ink(sheet, INK_HEADING);
        sheet_add(sheet, "\"");
        sheet_quote(sheet, decoded.text);
        sheet_add(sheet, "\"");
    }
    for (size_t i = 0; i < decoded.faults.count; i++)
        show_fault(subject, decoded.faults.items[i]);
    decoded_pages_release(&decoded);
}

/* The octets of a long value get a line of their own, and only where all is to be shown. */
static void show_size(const struct subject *subject, void (*explain)(const struct subject *))
{
    sheet_count(subject->sheet, subject->value->count, "octet");
    explain(subject);
    if (subject->sheet->all) {
        sheet_line(subject->sheet, subject->indent);
        show_octets(subject->sheet, subject->value->octets, subject->value->count);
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

static void show_shape(struct sheet *sheet, const struct fence_shape *shape)
{
    if (shape->circle)
        buffer_format(&sheet->text, "circle of radius %.3f km around", shape->radius / 1000);
    else
        buffer_format(&sheet->text, "polygon of %zu points:", shape->count);
    bool whole = sheet->all || shape->count <= 2 * (size_t)SHOWN_POINTS;
    for (size_t i = 0; i < (whole ? shape->count : SHOWN_POINTS); i++)
        buffer_format(&sheet->text, " %.5f,%.5f", shape->points[i].lat, shape->points[i].lon);
    if (!whole)
        sheet_add(sheet, " ...");
}

static void explain_fence(const struct subject *subject)
{
    struct sheet *sheet = subject->sheet;
    struct fence fence = {0};
    struct error error = {0};
    if (!fence_decode(&fence, subject->value->octets, subject->value->count, &error)) {
        show_fault(subject, error.text);
        return;
    }
    start_meaning(sheet);
    sheet_add(sheet, "a fence of ");
    sheet_count(sheet, fence.count, "shape");
    if (fence.has_wait && fence.wait == FENCE_WAIT_OFF)
        sheet_add(sheet, ", turned off");
    else if (fence.has_wait && fence.wait != FENCE_WAIT_DEFAULT)
        buffer_format(&sheet->text, "; phones wait up to %u s for their position", fence.wait);
    for (size_t i = 0; i < fence.count; i++) {
        sheet_line(sheet, subject->indent);
        show_shape(sheet, &fence.shapes[i]);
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
    sheet_number(subject->sheet, subject->number);
    start_meaning(subject->sheet);
    if (subject->number != ASN1_CAUSE_MESSAGE_ACCEPTED)
        sheet_ink(subject->sheet, INK_FAULT);
    sheet_add(subject->sheet, name ? name : "not a known cause");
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

void show_field(struct sheet *sheet, const struct sbcap_pdu *pdu, const struct sbcap_field *field,
                size_t indent)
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
            &(struct subject){sheet, pdu, &field->value, (unsigned)field->value.number, indent});
        return;
    }
    show_value(sheet, field->ie->type, &field->value, indent);
    if (flag_meaning(field->id)) {
        start_meaning(sheet);
        sheet_add(sheet, flag_meaning(field->id));
    }
}
