/* Text to pages: for people, and for the infos of an intent. */
#include <stdlib.h>
#include <string.h>

#include "codec/cbs/record.h"
#include "codec/cbs/unicode.h"
#include "gsm7enc.h"

/* Repeats on standard error the problems of a record, from number `first` on. */
static void warn_of_problems(const struct options *options, const json_t *record, size_t first)
{
    const json_t *problems = json_object_get(record, "problems");
    for (size_t i = first; !options->quiet && i < json_array_size(problems); i++)
        tool_warn("%s", record_string(json_array_get(problems, i), "message", ""));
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
    pages_set_members(out, encoded);
    set_count(out, encoded);
    pages_note_truncation(out, encoded, name);
    warn_of_problems(options, out, 0);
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

void encode_record(void *context, json_t *record, const char *place)
{
    const struct options *options = context;
    size_t earlier_problems = json_array_size(json_object_get(record, "problems"));
    struct error error = {0};
    const char *refusal = pages_encode_intent(record, &options->pages, place, &error);
    warn_of_problems(options, record, earlier_problems);
    if (refusal)
        tool_refuse(record, refusal, &error);
    tool_emit(record);
}
