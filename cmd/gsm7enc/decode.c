/* Pages to the text that a phone shows. */
#include <ctype.h>
#include <string.h>

#include "codec/cbs/decode.h"
#include "gsm7enc.h"

static void write_json(const struct decoded_pages *decoded)
{
    json_t *out = json_object();
    record_set_string(out, "language", *decoded->language ? decoded->language : NULL);
    record_set_string(out, "text", decoded->text);
    record_set_integer(out, "pages", decoded->pages);
    record_set_string(out, "alphabet", alphabet_name(decoded->alphabet));
    for (size_t i = 0; i < decoded->faults.count; i++)
        json_array_append_new(record_list(out, "faults"), json_string(decoded->faults.items[i]));
    tool_emit(out);
    json_decref(out);
}

static void write_text(const char *text)
{
    struct buffer out = {0};
    do {
        size_t length = strcspn(text, "\n");
        text_add_printable(&out, text, length);
        buffer_add_string(&out, "\n");
        text += length;
    } while (*text++);
    tool_write(out.data, out.length);
    buffer_release(&out);
}

static void decode(const struct options *options, const char *name, uint8_t scheme,
                   const struct buffer *content)
{
    struct decoded_pages decoded;
    pages_decode(&decoded, scheme, content->data, content->length);
    for (size_t i = 0; i < decoded.faults.count && !(options->quiet && decoded.readable); i++)
        tool_warn("%s: %s", name, decoded.faults.items[i]);
    if (decoded.alphabet == ALPHABET_DATA)
        tool_warn("%s: data coding scheme %02x is 8-bit data, not text", name, scheme);
    if (!decoded.readable || decoded.alphabet == ALPHABET_DATA)
        tool_raise_status(STATUS_INPUT);
    if (options->json)
        write_json(&decoded);
    else if (*decoded.text)
        write_text(decoded.text);
    decoded_pages_release(&decoded);
}

void decode_hex(const struct options *options, const char *name, char *hex)
{
    size_t length = 0;
    for (const char *at = hex; *at; at++)
        if (!isspace((unsigned char)*at) && *at != ':')
            hex[length++] = *at;
    struct buffer content = {0};
    struct error error = {0};
    if (length > 0 && buffer_add_unhex(&content, hex, length)) {
        decode(options, name, options->scheme, &content);
    } else {
        error_set(&error, STATUS_INPUT,
                  "%s: expected Warning Message Content as pairs of hex digits", name);
        tool_complain(&error);
    }
    buffer_release(&content);
}

static void decode_members(const struct options *options, const json_t *holder, const char *place)
{
    if (!json_object_get(holder, "warning_message_content"))
        return;
    json_int_t scheme = record_integer(holder, "data_coding_scheme", -1);
    struct buffer content = {0};
    struct error error = {0};
    if (((scheme >= 0 && scheme <= UINT8_MAX) ||
         fail(&error, STATUS_INPUT, "data_coding_scheme: expected a number from 0 to 255")) &&
        record_hex(holder, "warning_message_content", &content, &error)) {
        decode(options, place, (uint8_t)scheme, &content);
    } else {
        error_prefix(&error, "%s", place);
        tool_complain(&error);
    }
    buffer_release(&content);
}

/* Pages are in what gsm7enc writes for a text, in the IEs of a message, or in an intent's infos. */
void decode_record(void *context, json_t *record, const char *place)
{
    size_t index;
    json_t *info;
    decode_members(context, record, place);
    decode_members(context, json_object_get(record, "ies"), place);
    json_array_foreach(json_object_get(record, "infos"), index, info)
        decode_members(context, info, place);
}
