#include "codec/per/per.h"

#include <string.h>

void per_path_add(struct buffer *out, const struct per_path *path)
{
    for (unsigned i = 0; i < path->depth; i++) {
        const struct per_step *step = &path->steps[i];
        if (step->name)
            buffer_format(out, "%s%s", out->length ? "." : "", step->name);
        else
            buffer_format(out, "[%zu]", step->index);
    }
}

int per_member_number(const struct per_type *type, const char *name)
{
    for (int i = 0; i < type->member_count; i++)
        if (strcmp(type->members[i].name, name) == 0)
            return i;
    return -1;
}

const char *per_value_name(const struct per_type *type, uint64_t number)
{
    return number < type->member_count ? type->members[number].name : NULL;
}

size_t per_open_locate(const struct per_open *open, const uint8_t *around, size_t size,
                       size_t offset)
{
    size_t at = open->origin;
    while (at < size && around[at] >= 0xc0) {
        size_t part = (size_t)(around[at++] & 0x3f) * PER_FRAGMENT;
        if (offset < part)
            return at + offset;
        at += part;
        offset -= part;
    }
    return at < size ? at + (around[at] & 0x80 ? 2 : 1) + offset : size;
}

size_t per_open_end(const uint8_t *data, size_t size, size_t origin)
{
    size_t at = origin;
    for (; at < size && data[at] >= 0xc0; at += 1 + (size_t)(data[at] & 0x3f) * PER_FRAGMENT)
        if (data[at] == 0xc0 || data[at] > 0xc4)
            return SIZE_MAX;
    if (at < size && data[at] < 0x80)
        return at + 1 + data[at];
    return at + 2 + (at + 1 < size ? (size_t)(data[at] & 0x3f) << 8 | data[at + 1] : 0);
}

bool per_each(const struct per_type *type, const struct per_value *value,
              const struct per_type *wanted, per_visitor *visit, void *context)
{
    if (!value->present)
        return true;
    if (type == wanted)
        return visit(context, value);
    if (type->kind == PER_CHOICE)
        return per_each(type->members[value->count].type, value->items, wanted, visit, context);
    for (size_t i = 0; (type->kind == PER_SEQUENCE || type->kind == PER_LIST) && i < value->count;
         i++)
        if (!per_each(type->kind == PER_LIST ? type->item : type->members[i].type, &value->items[i],
                      wanted, visit, context))
            return false;
    return true;
}
