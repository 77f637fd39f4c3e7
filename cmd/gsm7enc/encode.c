/* Text to pages: for people, and for the infos of an intent. */
#include <stdlib.h>
#include <string.h>

#include "codec/cbs/channel.h"
#include "codec/cbs/unicode.h"
#include "gsm7enc.h"
#include "util/base/memory.h"

static void set_pages(json_t *out, const struct encoded_pages *encoded)
{
    record_set_string(out, "text", encoded->text);
    record_set_integer(out, "data_coding_scheme", encoded->scheme);
    record_set_hex(out, "warning_message_content", encoded->content, encoded->size);
    record_set_integer(out, "pages", encoded->pages);
}

static json_t *truncation(const struct options *options, const char *place,
                          const struct encoded_pages *encoded)
{
    json_t *problem = problem_new(SEVERITY_WARNING, "text_truncated",
                                  "%s: the text was truncated from %zu characters to %zu", place,
                                  encoded->uncut, encoded->length);
    if (!options->quiet)
        tool_warn("%s", record_string(problem, "message", ""));
    return problem;
}

static void set_count(json_t *out, const struct encoded_pages *encoded)
{
    record_set_string(out, "alphabet", alphabet_name(encoded->alphabet));
    record_set_integer(out, "length", (json_int_t)encoded->length);
    record_set_integer(out, "page_room", (json_int_t)encoded->page_room);
    record_set_integer(out, "room", (json_int_t)encoded->room);
    record_set_string(out, "not_gsm", *encoded->not_gsm ? encoded->not_gsm : NULL);
}

/* With their code points, as some are invisible and others look like letters that GSM has. */
static void add_not_gsm(struct buffer *out, const char *not_gsm)
{
    struct characters list = {0};
    characters_read(&list, not_gsm);
    for (size_t i = 0; i < list.count; i++) {
        char *one = characters_string(&(struct characters){&list.items[i], 1});
        buffer_add_string(out, i ? ", " : "Not in GSM: ");
        text_add_printable(out, one, strlen(one));
        buffer_format(out, " (U+%04X)%s", list.items[i], i + 1 == list.count ? "\n" : "");
        free(one);
    }
    characters_release(&list);
}

static void write_count(const struct encoded_pages *encoded)
{
    struct buffer out = {0};
    buffer_format(&out, "Alphabet:   %s (data coding scheme %02x)\n",
                  alphabet_name(encoded->alphabet), encoded->scheme);
    buffer_format(&out, "Characters: %zu\nPages:      %u\n", encoded->length, encoded->pages);
    buffer_format(&out, "Room left:  %zu on the last page, %zu in all\n", encoded->page_room,
                  encoded->room);
    add_not_gsm(&out, encoded->not_gsm);
    tool_write(out.data, out.length);
    buffer_release(&out);
}

static void write_pages(const struct options *options, const char *name,
                        const struct encoded_pages *encoded)
{
    json_t *out = json_object();
    record_set_string(out, "language", options->pages.language);
    set_pages(out, encoded);
    set_count(out, encoded);
    if (encoded->uncut)
        record_add_problem(out, truncation(options, name, encoded));
    if (options->count && !options->json)
        write_count(encoded);
    else
        tool_emit(out);
    json_decref(out);
}

void encode_text(const struct options *options, const char *name, char *text)
{
    /* The line end that closes a file is not part of the message. */
    for (size_t length = strlen(text); length > 0 && strchr("\r\n", text[length - 1]);)
        text[--length] = '\0';
    struct encoded_pages encoded;
    struct error error = {0};
    if (pages_encode(&encoded, text, &options->pages, &error) != PAGES_ENCODED) {
        error_prefix(&error, "%s", name);
        tool_complain(&error);
        return;
    }
    write_pages(options, name, &encoded);
    encoded_pages_release(&encoded);
}

static bool check_member(const json_t *info, const char *name, json_type type, struct error *error)
{
    const json_t *value = json_object_get(info, name);
    if (!value || json_is_null(value))
        return true;
    if (type == JSON_INTEGER)
        return json_integer_value(value) > 0 ||
               fail(error, STATUS_INPUT, "%s: expected a whole number above 0", name);
    if (type == JSON_STRING)
        return json_is_string(value) || fail(error, STATUS_INPUT, "%s: expected a string", name);
    return json_is_boolean(value) || fail(error, STATUS_INPUT, "%s: expected true or false", name);
}

static bool check_info(const json_t *info, struct error *error)
{
    return (json_is_object(info) || fail(error, STATUS_INPUT, "expected an object")) &&
           check_member(info, "text", JSON_STRING, error) &&
           check_member(info, "language", JSON_STRING, error) &&
           check_member(info, "max_pages", JSON_INTEGER, error) &&
           check_member(info, "max_characters", JSON_INTEGER, error) &&
           check_member(info, "truncate", JSON_TRUE, error) &&
           check_member(info, "language_prefix", JSON_TRUE, error);
}

static size_t lower_limit(size_t by_flag, json_int_t by_info)
{
    return by_info > 0 && (!by_flag || (uint64_t)by_info < by_flag) ? (size_t)by_info : by_flag;
}

/* A flag adds to what the info asks for. */
static struct page_options options_for(const json_t *info, const struct page_options *flags)
{
    const json_t *prefix = json_object_get(info, "language_prefix");
    return (struct page_options){
        .language = record_string(info, "language", flags->language),
        .no_prefix = flags->no_prefix || json_is_false(prefix),
        .max_pages = (unsigned)lower_limit(flags->max_pages ? flags->max_pages : PAGES_MAX,
                                           record_integer(info, "max_pages", 0)),
        .max_characters =
            lower_limit(flags->max_characters, record_integer(info, "max_characters", 0)),
        .truncate = flags->truncate || record_flag(info, "truncate"),
    };
}

/* The code of the refusal, or NULL. */
static const char *encode_info(const struct options *options, json_t *record, json_t *info,
                               const char *place, struct error *error)
{
    if (!check_info(info, error))
        return "bad_record";
    /* A record that is fed back must not keep the pages of a text that was taken out. */
    json_object_del(info, "data_coding_scheme");
    json_object_del(info, "warning_message_content");
    json_object_del(info, "pages");
    const char *text = record_string(info, "text", NULL);
    if (!text && channel_is_etws((unsigned)record_integer(info, "message_identifier", 0)))
        return NULL;
    struct page_options page_options = options_for(info, &options->pages);
    struct encoded_pages encoded;
    enum page_result result = pages_encode(&encoded, text ? text : "", &page_options, error);
    if (result != PAGES_ENCODED)
        return result == PAGES_TOO_LONG ? "text_too_long" : "no_text";
    set_pages(info, &encoded);
    if (encoded.uncut)
        record_add_problem(record, truncation(options, place, &encoded));
    encoded_pages_release(&encoded);
    return NULL;
}

static void encode_infos(const struct options *options, json_t *record, const char *place)
{
    const char *file = record_string(json_object_get(record, "source"), "file", place);
    size_t index;
    json_t *info;
    json_array_foreach(json_object_get(record, "infos"), index, info) {
        char *where = string_format("%s: info %zu (%.40s)", file, index + 1,
                                    record_string(info, "language", "no language"));
        struct error error = {0};
        const char *code = encode_info(options, record, info, where, &error);
        if (code) {
            error_prefix(&error, "%s", where);
            tool_refuse(record, code, &error);
        }
        free(where);
        if (code)
            return;
    }
}

void encode_record(void *context, json_t *record, const char *place)
{
    if (!record_is_refused(record) &&
        (record_is(record, "action", "start") || record_is(record, "action", "update")))
        encode_infos(context, record, place);
    tool_emit(record);
}
