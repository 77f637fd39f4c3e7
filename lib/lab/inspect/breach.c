#include "lab/inspect/breach.h"

#include <stdarg.h>
#include <stdio.h>

#include "util/jsonl/record.h"

void add_breach(json_t *breaches, const char *code, int ie, const char *format, ...)
{
    char message[ERROR_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    json_t *breach = json_pack("{ss}", "code", code);
    if (ie != NO_IE)
        record_set_integer(breach, "ie", ie);
    record_set_string(breach, "message", message);
    json_array_append_new(breaches, breach);
}
