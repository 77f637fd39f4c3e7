#include "http/metrics/format.h"

struct metric metric_begin(struct buffer *out, const char *name, const char *type, const char *help)
{
    buffer_format(out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
    return (struct metric){out, name};
}

static void add_quoted(struct buffer *out, const char *text)
{
    buffer_add_string(out, "\"");
    for (; *text; text++) {
        if (*text == '\\' || *text == '"' || *text == '\n')
            buffer_add_string(out, "\\");
        buffer_add(out, *text == '\n' ? "n" : text, 1);
    }
    buffer_add_string(out, "\"");
}

void metric_add(struct metric metric, const char *const *labels, double value)
{
    buffer_add_string(metric.out, metric.name);
    for (size_t i = 0; labels && labels[i]; i += 2) {
        buffer_format(metric.out, "%c%s=", i == 0 ? '{' : ',', labels[i]);
        add_quoted(metric.out, labels[i + 1]);
    }
    buffer_format(metric.out, "%s %.15g\n", labels ? "}" : "", value);
}
