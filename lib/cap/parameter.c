/* The parameters of an info. */
#include "cap/reading.h"

#include <string.h>
#include <strings.h>

#include "base/memory.h"

/* A misspelt cbc:level would otherwise leave the channel to the severity. */
bool parameters_check(struct reading *reading, const struct pairs *parameters)
{
    static const char *const known[] = {"cbc:level",      "cbc:message-id", "cbc:period",
                                        "cbc:broadcasts", "cbc:indication", "cbc:geofence",
                                        "cbc:etws-alert", "cbc:etws-popup"};
    for (size_t i = 0; i < parameters->count; i++) {
        const struct pair *parameter = &parameters->items[i];
        if (strncasecmp(parameter->name, "cbc:", 4) != 0)
            continue;
        size_t at = 0;
        while (at < COUNT_OF(known) && strcasecmp(known[at], parameter->name) != 0)
            at++;
        if (at == COUNT_OF(known))
            return refuse(reading, parameter->node, "bad_parameter",
                          "there is no parameter %.80s; see cap2sbc(1)", parameter->name);
        if (parameter->node->parent->parent == reading->alert)
            return refuse(reading, parameter->node, "bad_parameter",
                          "%s stands outside <info>; move it into each one", known[at]);
    }
    return true;
}

bool read_parameter(struct reading *reading, const struct info *info, const char *name,
                    const struct pair **parameter)
{
    *parameter = NULL;
    for (size_t i = 0; i < info->parameters.count; i++) {
        const struct pair *pair = &info->parameters.items[i];
        if (strcasecmp(pair->name, name) != 0)
            continue;
        if (*parameter && strcmp((*parameter)->value, pair->value) != 0)
            return refuse(reading, pair->node, "ambiguous",
                          "%s is both '%.80s' and '%.80s'; give one", name, (*parameter)->value,
                          pair->value);
        *parameter = pair;
    }
    return true;
}

bool read_flag_parameter(struct reading *reading, const struct info *info, const char *name,
                         bool *value)
{
    const struct pair *parameter;
    return read_parameter(reading, info, name, &parameter) &&
           (!parameter || text_to_bool(parameter->value, value) ||
            refuse(reading, parameter->node, "bad_parameter", "%s is '%.80s'; write yes or no",
                   name, parameter->value));
}

bool read_number_parameter(struct reading *reading, const struct info *info, const char *name,
                           unsigned minimum, unsigned maximum, int *value)
{
    const struct pair *parameter;
    uint64_t number;
    if (!read_parameter(reading, info, name, &parameter))
        return false;
    if (!parameter)
        return true;
    if (!text_to_unsigned(parameter->value, maximum, &number) || number < minimum)
        return refuse(reading, parameter->node, "bad_parameter",
                      "%s is '%.80s'; write a whole number from %u to %u", name, parameter->value,
                      minimum, maximum);
    *value = (int)number;
    return true;
}
