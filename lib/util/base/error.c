#include "util/base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/base/utf8.h"

void error_set(struct error *error, enum status status, const char *format, ...)
{
    if (error->status != STATUS_DONE)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    utf8_sanitize(error->text);
    error->status = status;
}

void error_prefix(struct error *error, const char *format, ...)
{
    char place[ERROR_TEXT_SIZE / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);

    struct error placed = {0};
    error_set(&placed, error->status, "%s: %s", place, error->text);
    *error = placed;
}
