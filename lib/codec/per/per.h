/* Aligned PER (ITU-T X.691), driven by the tables that asn1/ generates. */
#ifndef CODEC_PER_PER_H
#define CODEC_PER_PER_H

#include "codec/per/arena.h"
#include "util/base/buffer.h"

enum {
    PER_FRAGMENT = 16384,  /* from here on a length comes in parts (11.9.3.8) */
    PER_MAX_BOUND = 65535, /* a size with a higher bound is written like an unbounded one */
    PER_MAX_DEPTH = 16,
};

enum per_kind {
    PER_INTEGER,
    PER_ENUMERATED,
    PER_BITS,
    PER_OCTETS,
    PER_OPEN,
    PER_SEQUENCE,
    PER_CHOICE,
    PER_LIST,
};

/* A number from `base` to `base + span`, written in a fixed number of bits. */
struct per_field {
    uint8_t width;
    bool aligned;
    uint32_t base;
    uint64_t span;
};

/* A component, an alternative, or (without a type) a named value. */
struct per_member {
    const char *name;
    const struct per_type *type;
    bool optional;
};

struct per_type {
    enum per_kind kind;
    bool plain; /* `field` holds the whole value, and not a size or an alternative */
    bool extensible;
    struct per_field field;
    const struct per_member *members;
    uint8_t member_count;
    uint8_t root_count; /* members before the extension marker */
    uint8_t optional_count;
    uint8_t required_count; /* members up to the last mandatory one */
    const struct per_type *item;
    uint32_t lower, upper; /* the value of an integer, else the size */
    uint32_t least_bits;
};

/*
 * Plain types, short fixed octet strings among them, integers and enumerations use `number`.
 *     PER_BITS      `count` bits in `number`
 *     PER_OCTETS    `count` octets
 *     PER_SEQUENCE  its first `count` members in `items`; the others are absent
 *     PER_CHOICE    alternative number `count` in `items[0]`
 *     PER_LIST      `count` items
 */
struct per_value {
    uint32_t count;
    bool present;
    union {
        uint64_t number;
        const uint8_t *octets;
        struct per_open *open;
        struct per_value *items;
    };
};

/*
 * An open type. Decoding sets `data` and `size`. Encoding writes `value` if `type` is set, and
 * otherwise those octets.
 */
struct per_open {
    const uint8_t *data;
    size_t size;
    size_t origin; /* where its length starts in the octets around it */
    const struct per_type *type;
    struct per_value value;
    const char *name; /* starts the path of a fault inside it */
};

/*
 * Where a value is within its type. A step is a member's name or, if that is NULL, an index into a
 * list. Starts out with a depth of 0.
 */
struct per_path {
    unsigned depth;
    struct per_step {
        const char *name;
        size_t index;
    } steps[PER_MAX_DEPTH];
};

struct per_fault {
    struct per_path path;
    size_t bit;
    bool newer; /* the value is well formed, but belongs to a later release */
    char reason[96];
};

enum per_role {
    PER_ROLE_PADDING,
    PER_ROLE_EXTENDED,
    PER_ROLE_PRESENCE,
    PER_ROLE_ALTERNATIVE,
    PER_ROLE_SIZE,
    PER_ROLE_VALUE,
    PER_ROLE_ADDITION, /* part of an extension that the tables do not have */
};

/* Bits that the decoder has just read. `value` is only there for PER_ROLE_VALUE. */
struct per_mark {
    enum per_role role;
    size_t start, end;
    uint64_t number;
    const struct per_path *path;
    const struct per_type *type;
    const struct per_value *value;
};

struct per_decoding {
    struct arena *arena;
    void (*observe)(void *context, const struct per_mark *mark); /* may be NULL */
    void *context;
    /* Results. */
    struct per_fault fault;
    bool skipped_additions;
    size_t open_types;
};

/*
 * Decodes a value that fills the octets. It borrows them, and takes memory in proportion to their
 * number. After a fault `value` holds all that came before it.
 */
bool per_decode(const struct per_type *type, const uint8_t *data, size_t size,
                struct per_value *value, struct per_decoding *decoding);

/* Adds the encoding to `out`. A value outside its type is refused, and nothing is added. */
bool per_encode(const struct per_type *type, const struct per_value *value, struct buffer *out,
                struct per_fault *fault);

/*
 * Converts an offset within an open type to an offset within `around`, the octets from which the
 * open type was decoded.
 */
size_t per_open_locate(const struct per_open *open, const uint8_t *around, size_t size,
                       size_t offset);

/*
 * The offset at which the open type at `origin` ends. It is above `size` if the open type is
 * incomplete, and SIZE_MAX if a length is not valid.
 */
size_t per_open_end(const uint8_t *data, size_t size, size_t origin);

/* Adds ".cells[3].plmn", without the first dot where `out` is empty. */
void per_path_add(struct buffer *out, const struct per_path *path);

/* Calls `visit` for each value of the `wanted` type within `value`, until it returns false. */
typedef bool per_visitor(void *context, const struct per_value *value);
bool per_each(const struct per_type *type, const struct per_value *value,
              const struct per_type *wanted, per_visitor *visit, void *context);

/* The number of the member or named value, or -1. */
int per_member_number(const struct per_type *type, const char *name);

/* The name of a value, or NULL. */
const char *per_value_name(const struct per_type *type, uint64_t number);

static inline struct per_value per_number(uint64_t number)
{
    return (struct per_value){.present = true, .number = number};
}

static inline struct per_value per_items(struct per_value *items, size_t count)
{
    return (struct per_value){.count = (uint32_t)count, .present = true, .items = items};
}

/* A member of a sequence or an item of a list. NULL where it, or `value` itself, is absent. */
static inline const struct per_value *per_at(const struct per_value *value, size_t index)
{
    bool there = value && value->present && index < value->count && value->items[index].present;
    return there ? &value->items[index] : NULL;
}

/* The value of a choice, or NULL likewise. */
static inline const struct per_value *per_chosen(const struct per_value *value)
{
    return value && value->present && value->items->present ? value->items : NULL;
}

/* The types of asn1/ nest less deeply than PER_MAX_DEPTH, and none contains itself. */
static inline void per_path_enter(struct per_path *path, const char *name, size_t index)
{
    path->steps[path->depth++] = (struct per_step){name, index};
}

#endif
