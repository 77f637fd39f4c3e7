/* Clause numbers are those of X.691. */
#include <stdarg.h>
#include <stdio.h>

#include "codec/per/writer.h"

enum {
    FIELD_ROOM = 16
};

struct encoder {
    struct per_writer writer;
    struct per_fault *fault;
    bool rooted; /* the fault's path is complete */
};

static bool encode_value(struct encoder *encoder, const struct per_type *type,
                         const struct per_value *value);

static bool refuse(struct encoder *encoder, const char *format, ...) PRINTF_LIKE(2, 3);
static bool refuse(struct encoder *encoder, const char *format, ...)
{
    *encoder->fault = (struct per_fault){0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(encoder->fault->reason, sizeof encoder->fault->reason, format, arguments);
    va_end(arguments);
    return false;
}

/* The path of a fault is built as the calls return, so valid values do not pay for it. */
static bool refused_in(struct encoder *encoder, const char *name, size_t index)
{
    struct per_path *path = &encoder->fault->path;
    if (!encoder->rooted) {
        memmove(path->steps + 1, path->steps, path->depth++ * sizeof *path->steps);
        path->steps[0] = (struct per_step){name, index};
    }
    return false;
}

static bool check_range(struct encoder *encoder, uint64_t number, uint64_t lower, uint64_t upper)
{
    return (number >= lower && number <= upper) ||
           refuse(encoder, "%ju is outside %ju..%ju", (uintmax_t)number, (uintmax_t)lower,
                  (uintmax_t)upper);
}

static bool check_size(struct encoder *encoder, const struct per_type *type, uint32_t size,
                       const char *unit)
{
    if (size >= type->lower && size <= type->upper)
        return true;
    if (type->lower == type->upper)
        return refuse(encoder, "takes %u %s, not %u", type->lower, unit, size);
    return refuse(encoder, "takes %u to %u %s, not %u", type->lower, type->upper, unit, size);
}

static bool put_field(struct encoder *encoder, const struct per_field *field, uint64_t number)
{
    writer_room(&encoder->writer, FIELD_ROOM);
    return cursor_field(&encoder->writer.cursor, field, number) ||
           check_range(encoder, number, field->base, field->base + field->span);
}

/* A range above 65,536: the fewest octets, after their number (11.5.7.4). */
static bool encode_wide_integer(struct encoder *encoder, const struct per_type *type,
                                const struct per_value *value)
{
    if (!check_range(encoder, value->number, type->lower, type->upper))
        return false;
    uint64_t bits = value->number - type->lower;
    unsigned octets = 1;
    while (bits >> 8 * octets)
        octets++;
    put_field(encoder, &type->field, octets);
    writer_align(&encoder->writer);
    writer_bits(&encoder->writer, 8 * octets, bits);
    return true;
}

static bool encode_enumerated(struct encoder *encoder, const struct per_type *type,
                              const struct per_value *value)
{
    writer_bits(&encoder->writer, type->extensible, 0);
    return put_field(encoder, &type->field, value->number);
}

static bool encode_bits(struct encoder *encoder, const struct per_type *type,
                        const struct per_value *value)
{
    if (!check_size(encoder, type, value->count, "bits") ||
        !check_range(encoder, value->number, 0, (UINT64_C(1) << value->count) - 1))
        return false;
    put_field(encoder, &type->field, value->count);
    writer_align(&encoder->writer);
    writer_bits(&encoder->writer, value->count, value->number);
    return true;
}

static bool encode_octets(struct encoder *encoder, const struct per_type *type,
                          const struct per_value *value)
{
    if (!check_size(encoder, type, value->count, "octets"))
        return false;
    put_field(encoder, &type->field, value->count);
    writer_octets(&encoder->writer, value->octets, value->count);
    return true;
}

/* A complete encoding is never empty (11.1.3). */
static bool encode_complete(struct encoder *encoder, const struct per_type *type,
                            const struct per_value *value)
{
    size_t start = writer_align(&encoder->writer);
    if (!encode_value(encoder, type, value))
        return false;
    if (writer_align(&encoder->writer) == start)
        writer_bits(&encoder->writer, 8, 0);
    return true;
}

static bool encode_open(struct encoder *encoder, const struct per_type *type,
                        const struct per_value *value)
{
    (void)type;
    const struct per_open *open = value->open;
    size_t start = writer_align(&encoder->writer);
    if (!open->type) {
        writer_octets(&encoder->writer, open->data, open->size);
    } else if (!encode_complete(encoder, open->type, &open->value)) {
        refused_in(encoder, open->name, 0);
        encoder->rooted = true;
        return false;
    }
    writer_wrap(&encoder->writer, start);
    return true;
}

static uint64_t presence_bits(const struct per_type *type, const struct per_value *value)
{
    uint64_t bits = 0;
    for (unsigned i = 0; i < type->member_count; i++)
        if (type->members[i].optional)
            bits = bits << 1 | (per_at(value, i) != NULL);
    return bits;
}

static bool encode_sequence(struct encoder *encoder, const struct per_type *type,
                            const struct per_value *value)
{
    writer_bits(&encoder->writer, type->extensible + type->optional_count + 0U,
                presence_bits(type, value));
    for (unsigned i = 0; i < type->member_count; i++) {
        const struct per_member *member = &type->members[i];
        const struct per_value *item = per_at(value, i);
        if (item ? !encode_value(encoder, member->type, item)
                 : !member->optional && !refuse(encoder, "is missing"))
            return refused_in(encoder, member->name, 0);
    }
    return true;
}

static bool encode_choice(struct encoder *encoder, const struct per_type *type,
                          const struct per_value *value)
{
    if (!check_range(encoder, value->count, 0, type->member_count - 1U))
        return false;
    const struct per_member *member = &type->members[value->count];
    if (value->count < type->root_count) {
        writer_bits(&encoder->writer, type->extensible, 0);
        put_field(encoder, &type->field, value->count);
        return encode_value(encoder, member->type, value->items) ||
               refused_in(encoder, member->name, 0);
    }
    writer_bits(&encoder->writer, 8, 0x80 | (value->count - type->root_count)); /* 23.8 */
    size_t start = writer_align(&encoder->writer);
    if (!encode_complete(encoder, member->type, value->items))
        return refused_in(encoder, member->name, 0);
    writer_wrap(&encoder->writer, start);
    return true;
}

/* Whether the type is a sequence that, without its optional members, is a row of plain fields. */
static bool is_row(const struct per_type *type)
{
    if (type->kind != PER_SEQUENCE)
        return false;
    for (unsigned i = 0; i < type->required_count; i++)
        if (type->members[i].optional || !type->members[i].type->plain)
            return false;
    return true;
}

/*
 * The fast path for long lists, whose items mostly pass is_row(). It keeps the cursor in registers,
 * stops at an item that needs the general encoder or more room, and returns how many it wrote.
 */
static size_t put_rows(struct per_writer *writer, const struct per_type *type,
                       const struct per_value *items, size_t count)
{
    const unsigned preamble = type->extensible + type->optional_count + 0U;
    const unsigned fields = type->required_count;
    const struct per_member *members = type->members;
    size_t done = 0, room = (size_t)(writer->limit - writer->cursor.next);
    if (count > room / FIELD_ROOM / (fields + 1))
        count = room / FIELD_ROOM / (fields + 1);
    struct per_cursor written = writer->cursor;
    for (; done < count && items[done].count == fields; done++) {
        const struct per_value *values = items[done].items;
        struct per_cursor cursor = written;
        cursor_bits(&cursor, preamble, 0);
        for (unsigned i = 0; i < fields; i++)
            if (!values[i].present ||
                !cursor_field(&cursor, &members[i].type->field, values[i].number))
                goto stop;
        written = cursor;
    }
stop:
    writer->cursor = written;
    return done;
}

static bool encode_items(struct encoder *encoder, const struct per_type *type,
                         const struct per_value *items, size_t from, size_t to)
{
    bool rows = is_row(type);
    for (size_t i = from; i < to; i++) {
        if (rows && (i += put_rows(&encoder->writer, type, items + i, to - i)) == to)
            break;
        if (!encode_value(encoder, type, &items[i]))
            return refused_in(encoder, NULL, i);
    }
    return true;
}

static bool encode_list(struct encoder *encoder, const struct per_type *type,
                        const struct per_value *list)
{
    if (!check_size(encoder, type, list->count, "items"))
        return false;
    if (type->upper <= PER_MAX_BOUND)
        return put_field(encoder, &type->field, list->count) &&
               encode_items(encoder, type->item, list->items, 0, list->count);
    for (size_t done = 0, part = PER_FRAGMENT; part >= PER_FRAGMENT; done += part) {
        part = writer_length(&encoder->writer, list->count - done);
        if (!encode_items(encoder, type->item, list->items, done, done + part))
            return false;
    }
    return true;
}

static bool encode_value(struct encoder *encoder, const struct per_type *type,
                         const struct per_value *value)
{
    static bool (*const encoders[])(struct encoder *, const struct per_type *,
                                    const struct per_value *) = {
        [PER_INTEGER] = encode_wide_integer,
        [PER_ENUMERATED] = encode_enumerated,
        [PER_BITS] = encode_bits,
        [PER_OCTETS] = encode_octets,
        [PER_OPEN] = encode_open,
        [PER_SEQUENCE] = encode_sequence,
        [PER_CHOICE] = encode_choice,
        [PER_LIST] = encode_list,
    };
    return type->plain ? put_field(encoder, &type->field, value->number)
                       : encoders[type->kind](encoder, type, value);
}

bool per_encode(const struct per_type *type, const struct per_value *value, struct buffer *out,
                struct per_fault *fault)
{
    struct encoder encoder = {.fault = fault};
    size_t start = out->length;
    writer_start(&encoder.writer, out);
    bool done = encode_complete(&encoder, type, value);
    out->length = done ? writer_align(&encoder.writer) : start;
    return done;
}
