#include "lab/sim/key_value.h"

#include "util/base/text.h"
#include "util/jsonl/record.h"

static void add_value(struct buffer *out, json_t *value);

static void add_braced(struct buffer *out, json_t *object)
{
    const char *name, *before = "";
    json_t *value;
    buffer_add_string(out, "{");
    json_object_foreach(object, name, value) {
        buffer_format(out, "%s%s=", before, name);
        add_value(out, value);
        before = ";";
    }
    buffer_add_string(out, "}");
}

static void add_value(struct buffer *out, json_t *value)
{
    if (json_is_string(value))
        text_add_printable(out, json_string_value(value), json_string_length(value));
    else if (json_is_object(value))
        add_braced(out, value);
    else if (!json_is_array(value))
        record_add_json(out, value);
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (i > 0)
            buffer_add_string(out, ",");
        add_value(out, json_array_get(value, i));
    }
}

static void add_members(struct buffer *out, struct buffer *path, json_t *object)
{
    size_t outer = path->length;
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value) {
        buffer_format(path, "%s%s", outer ? "." : "", name);
        if (json_is_object(value)) {
            add_members(out, path, value);
        } else {
            buffer_format(out, " %s=", buffer_string(path));
            add_value(out, value);
        }
        path->length = outer;
    }
}

void key_values_add(struct buffer *out, json_t *object)
{
    struct buffer path = {0};
    add_members(out, &path, object);
    buffer_release(&path);
}
