#include "per/per.h"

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
