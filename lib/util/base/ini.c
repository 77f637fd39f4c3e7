#include "util/base/ini.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"
#include "util/base/text.h"

struct reading {
    ini_visitor *visit;
    void *context;
    char *section;
    struct error *error;
};

static int take_pair(void *user, const char *section, const char *key, const char *value)
{
    struct reading *reading = user;
    (void)section;
    if (!reading->section)
        return fail(reading->error, STATUS_USAGE, "'%s' stands before any [section]", key);
    return reading->visit(reading->context, reading->section, key, *value == ';' ? "" : value,
                          reading->error);
}

static bool take_section(struct reading *reading, char *line)
{
    char *rest = line + 1, *name = strsep(&rest, "]");
    if (!rest || !strchr(";#", *text_trim(rest)))
        return fail(reading->error, STATUS_USAGE, "expected [section] alone on its line");
    free(reading->section);
    reading->section = string_copy(text_trim(name));
    return reading->visit(reading->context, reading->section, NULL, NULL, reading->error);
}

/* inih is given one line at a time, as it reports neither line numbers nor empty sections. */
static bool take_line(struct reading *reading, char *line)
{
    if (*line == '[')
        return take_section(reading, line);
    ini_max_line = (int)strlen(line) + 3;
    return ini_parse_string(line, take_pair, reading) == 0 ||
           fail(reading->error, STATUS_USAGE, "expected 'key = value' or [section]");
}

static bool take_lines(struct reading *reading, const char *path, char *text)
{
    for (size_t number = 1; *text; number++) {
        char *line = text, *end = text + strcspn(text, "\r\n");
        text = end + (end[0] == '\r' && end[1] == '\n' ? 2 : *end != '\0');
        *end = '\0';
        if (!take_line(reading, text_trim(line)))
            return fail_at(reading->error, "%s:%zu", path, number);
    }
    return true;
}

bool ini_read(const char *path, ini_visitor *visit, void *context, struct error *error)
{
    struct reading reading = {.visit = visit, .context = context, .error = error};
    struct buffer content = {0};
    bool done = buffer_read_file(&content, path, INI_MAX_FILE, error) &&
                (text_decode(&content, NULL, error) || fail_at(error, "%s", path)) &&
                (strlen(buffer_string(&content)) == content.length ||
                 fail(error, STATUS_USAGE, "%s: not a text file", path)) &&
                take_lines(&reading, path, buffer_string(&content));
    if (!done)
        error->status = STATUS_USAGE;
    free(reading.section);
    buffer_release(&content);
    return done;
}
