/* Clause numbers are those of X.691. */
#include "codec/per/reader.h"

static bool decode_composite(struct per_reader *reader, const struct per_type *type,
                             struct per_value *value);

static bool fail_range(struct per_reader *reader, size_t start, const struct per_field *field,
                       enum per_role role, uint64_t number)
{
    return reader_fail(reader, start, "%s%ju is outside %u..%ju",
                       role == PER_ROLE_SIZE          ? "a size of "
                       : role == PER_ROLE_ALTERNATIVE ? "alternative "
                                                      : "",
                       (uintmax_t)number, field->base, (uintmax_t)(field->base + field->span));
}

static bool fail_newer(struct per_reader *reader, size_t start, const char *what)
{
    reader_fail(reader, start, "%s of a later release", what);
    reader->decoding->fault.newer = true;
    return false;
}

static inline bool take_field(struct per_reader *reader, const struct per_type *type,
                              enum per_role role, uint64_t *number)
{
    const struct per_field *field = &type->field;
    if (field->aligned)
        reader_align(reader);
    size_t start = reader->at;
    uint64_t bits;
    if (!reader_bits(reader, field->width, &bits))
        return false;
    *number = field->base + bits;
    if (bits > field->span)
        return fail_range(reader, start, field, role, *number);
    if (role != PER_ROLE_VALUE)
        reader_mark(reader, role, start, type, *number);
    return true;
}

static inline bool take_extended(struct per_reader *reader, const struct per_type *type,
                                 uint64_t *extended)
{
    *extended = 0;
    if (!type->extensible)
        return true;
    if (!reader_bits(reader, 1, extended))
        return false;
    reader_mark(reader, PER_ROLE_EXTENDED, reader->at - 1, type, *extended);
    return true;
}

/* A value is complete: its last `bits` have been read. */
static inline bool found(struct per_reader *reader, const struct per_type *type,
                         struct per_value *value, size_t bits)
{
    value->present = true;
    if (reader->observed)
        reader_notify(reader, (struct per_mark){.role = PER_ROLE_VALUE,
                                                .start = reader->at - bits,
                                                .type = type,
                                                .value = value});
    return true;
}

static inline bool decode_value(struct per_reader *reader, const struct per_type *type,
                                struct per_value *value)
{
    *value = (struct per_value){0};
    if (!type->plain)
        return decode_composite(reader, type, value);
    return take_field(reader, type, PER_ROLE_VALUE, &value->number) &&
           found(reader, type, value, type->field.width);
}

static inline bool decode_step(struct per_reader *reader, const char *name, size_t index,
                               const struct per_type *type, struct per_value *value)
{
    per_path_enter(&reader->path, name, index);
    bool done = decode_value(reader, type, value);
    reader->path.depth--;
    return done;
}

/* Nothing but padding may follow a complete encoding, and an empty one is one octet (11.1). */
static bool finish(struct per_reader *reader, size_t start)
{
    if (reader->at == start && reader->at < reader->end) {
        reader->at += 8;
        reader_mark(reader, PER_ROLE_PADDING, start, NULL, 0);
    }
    reader_align(reader);
    size_t left = (reader->end - reader->at) / 8;
    return left == 0 || reader_fail(reader, reader->at, "%zu octet%s left over after the value",
                                    left, left == 1 ? " is" : "s are");
}

/* A wide integer, or a bit string of varying size: the size, then the aligned bits. */
static bool decode_sized_number(struct per_reader *reader, const struct per_type *type,
                                struct per_value *value)
{
    uint64_t size;
    if (!take_field(reader, type, PER_ROLE_SIZE, &size))
        return false;
    reader_align(reader);
    value->count = (uint32_t)(type->kind == PER_BITS ? size : size * 8);
    if (!reader_bits(reader, value->count, &value->number))
        return false;
    if (type->kind == PER_INTEGER && (value->number += type->lower) > type->upper)
        return reader_fail(reader, reader->at - value->count, "%ju is outside %u..%u",
                           (uintmax_t)value->number, type->lower, type->upper);
    return found(reader, type, value, value->count);
}

static bool decode_enumerated(struct per_reader *reader, const struct per_type *type,
                              struct per_value *value)
{
    uint64_t extended;
    if (!take_extended(reader, type, &extended))
        return false;
    if (extended)
        return fail_newer(reader, reader->at - 1, "a value");
    return take_field(reader, type, PER_ROLE_VALUE, &value->number) &&
           found(reader, type, value, type->field.width);
}

static bool decode_octets(struct per_reader *reader, const struct per_type *type,
                          struct per_value *value)
{
    uint64_t size;
    if (!take_field(reader, type, PER_ROLE_SIZE, &size))
        return false;
    reader_align(reader);
    if (size * 8 > reader->end - reader->at)
        return reader_fail_short(reader, size * 8);
    value->count = (uint32_t)size;
    value->octets = reader->data + reader->at / 8;
    reader->at += size * 8;
    return found(reader, type, value, size * 8);
}

static bool decode_open(struct per_reader *reader, const struct per_type *type,
                        struct per_value *value)
{
    value->open = arena_take(reader->arena, sizeof *value->open);
    reader->decoding->open_types++;
    bool whole = reader_open(reader, value->open);
    found(reader, type, value, reader->at - value->open->origin * 8);
    return whole;
}

/* A "normally small" number (11.6). No type has as many as 64 additions. */
static bool take_small(struct per_reader *reader, uint64_t *number)
{
    return reader_bits(reader, 7, number) &&
           (*number < 64 || reader_fail(reader, reader->at - 7, "more than 64 additions"));
}

/* What a later release has added to a sequence (19.7). */
static bool skip_additions(struct per_reader *reader, const struct per_type *type)
{
    size_t start = reader->at, present = 0;
    uint64_t last, bit;
    if (!take_small(reader, &last))
        return false;
    for (uint64_t i = 0; i <= last; i++, present += bit)
        if (!reader_bits(reader, 1, &bit))
            return false;
    if (present == 0)
        return reader_fail(reader, start, "the extension bit is set, but no addition follows");
    bool observed = reader->observed, whole = true;
    reader->observed = false;
    for (struct per_open addition; whole && present > 0; present--)
        whole = reader_open(reader, &addition);
    reader->observed = observed;
    reader_mark(reader, PER_ROLE_ADDITION, start, type, 0);
    reader->decoding->skipped_additions = true;
    return whole;
}

static bool decode_sequence(struct per_reader *reader, const struct per_type *type,
                            struct per_value *value)
{
    uint64_t extended, presence;
    unsigned unseen = type->optional_count;
    if (!take_extended(reader, type, &extended) || !reader_bits(reader, unseen, &presence))
        return false;
    reader_mark(reader, PER_ROLE_PRESENCE, reader->at - unseen, type, presence);
    unsigned count = presence ? type->member_count : type->required_count;
    struct per_value *items = arena_take(reader->arena, count * sizeof *items);
    *value = per_items(items, count);
    for (unsigned i = 0; i < count; i++) {
        const struct per_member *member = &type->members[i];
        if (member->optional && unseen > 0 && !(presence >> --unseen & 1)) {
            items[i] = (struct per_value){0};
        } else if (!decode_step(reader, member->name, 0, member->type, &items[i])) {
            value->count = i + 1;
            return false;
        }
    }
    return !extended || skip_additions(reader, type);
}

static bool decode_alternative(struct per_reader *reader, const struct per_type *type,
                               uint64_t index, struct per_value *value)
{
    const struct per_member *member = &type->members[index];
    *value = per_items(arena_take(reader->arena, sizeof *value), index);
    return decode_step(reader, member->name, 0, member->type, value->items);
}

/* An added alternative is wrapped as an open type (23.8), and is too small for fragments. */
static bool decode_addition(struct per_reader *reader, const struct per_type *type,
                            struct per_value *value)
{
    size_t start = reader->at, end = reader->end, length;
    uint64_t index;
    if (!take_small(reader, &index))
        return false;
    index += type->root_count;
    reader_mark(reader, PER_ROLE_ALTERNATIVE, start, type, index);
    if (!reader_length(reader, PER_ROLE_SIZE, NULL, &length))
        return false;
    if (length * 8 > end - reader->at)
        return reader_fail_short(reader, length * 8);
    if (index >= type->member_count)
        return fail_newer(reader, start, "an alternative");
    start = reader->at;
    reader->end = start + length * 8;
    bool done = decode_alternative(reader, type, index, value) && finish(reader, start);
    reader->end = end;
    return done;
}

static bool decode_choice(struct per_reader *reader, const struct per_type *type,
                          struct per_value *value)
{
    uint64_t extended, index;
    if (!take_extended(reader, type, &extended))
        return false;
    if (extended)
        return decode_addition(reader, type, value);
    return take_field(reader, type, PER_ROLE_ALTERNATIVE, &index) &&
           decode_alternative(reader, type, index, value);
}

/* Allocates only for as many items as the remaining input can hold, whatever count it claims. */
static bool decode_items(struct per_reader *reader, const struct per_type *type,
                         struct per_value *list, size_t count, size_t *capacity)
{
    size_t possible = (reader->end - reader->at) / type->item->least_bits + 1;
    size_t needed = list->count + (count < possible ? count : possible);
    if (needed > *capacity) {
        *capacity = needed + list->count;
        struct per_value *items = arena_take(reader->arena, *capacity * sizeof *items);
        if (list->count > 0)
            memcpy(items, list->items, list->count * sizeof *items);
        *list = per_items(items, list->count);
    }
    list->present = true;
    for (; count > 0; count--) {
        size_t index = list->count++;
        if (!decode_step(reader, NULL, index, type->item, &list->items[index]))
            return false;
    }
    return true;
}

static bool decode_list(struct per_reader *reader, const struct per_type *type,
                        struct per_value *list)
{
    size_t capacity = 0, length;
    if (type->upper <= PER_MAX_BOUND) {
        uint64_t count;
        return take_field(reader, type, PER_ROLE_SIZE, &count) &&
               decode_items(reader, type, list, count, &capacity);
    }
    do {
        if (!reader_length(reader, PER_ROLE_SIZE, type, &length) ||
            !decode_items(reader, type, list, length, &capacity))
            return false;
    } while (length >= PER_FRAGMENT && list->count <= type->upper);
    return (list->count >= type->lower && list->count <= type->upper) ||
           reader_fail(reader, reader->at, "a size of %u is outside %u..%u", list->count,
                       type->lower, type->upper);
}

static bool decode_composite(struct per_reader *reader, const struct per_type *type,
                             struct per_value *value)
{
    static bool (*const decoders[])(struct per_reader *, const struct per_type *,
                                    struct per_value *) = {
        [PER_INTEGER] = decode_sized_number,
        [PER_ENUMERATED] = decode_enumerated,
        [PER_BITS] = decode_sized_number,
        [PER_OCTETS] = decode_octets,
        [PER_OPEN] = decode_open,
        [PER_SEQUENCE] = decode_sequence,
        [PER_CHOICE] = decode_choice,
        [PER_LIST] = decode_list,
    };
    return decoders[type->kind](reader, type, value);
}

bool per_decode(const struct per_type *type, const uint8_t *data, size_t size,
                struct per_value *value, struct per_decoding *decoding)
{
    /* The fields are set one by one, as zeroing the path would cost more than decoding most IEs. */
    struct per_reader reader;
    reader.data = data;
    reader.size = size;
    reader.at = 0;
    reader.end = size * 8;
    reader.observed = decoding->observe != NULL;
    reader.arena = decoding->arena;
    reader.decoding = decoding;
    reader.path.depth = 0;
    decoding->skipped_additions = false;
    decoding->open_types = 0;
    return decode_value(&reader, type, value) && finish(&reader, 0);
}
