#include "codec/cap/profile.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "codec/cbs/channel.h"
#include "codec/cbs/pages.h"
#include "util/base/ini.h"
#include "util/base/memory.h"

#define SHIPPED_PROFILES "../share/cbctools/profiles"

static bool is_one_of(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

bool text_elements_check(const struct strings *names, struct error *error)
{
    static const char *const known[] = {"instruction", "description", "headline", "event", NULL};
    for (size_t i = 0; i < names->count; i++)
        if (!is_one_of(names->items[i], known))
            return fail(error, STATUS_USAGE,
                        "text: '%s' is not one of instruction, description, headline, event",
                        names->items[i]);
    return true;
}

static bool take_number(unsigned *out, const char *text, unsigned maximum, struct error *error)
{
    uint64_t number;
    if (!text_to_unsigned(text, maximum, &number) || number == 0)
        return fail(error, STATUS_USAGE, "'%s' is not a whole number from 1 to %u", text, maximum);
    *out = (unsigned)number;
    return true;
}

static bool take_flag(bool *out, const char *text, struct error *error)
{
    return text_to_bool(text, out) || fail(error, STATUS_USAGE, "'%s' is not yes or no", text);
}

static bool take_list(struct strings *out, const char *text, struct error *error)
{
    strings_release(out);
    strings_split(out, text, ", ");
    return out->count > 0 || fail(error, STATUS_USAGE, "the list is empty; fill it or remove it");
}

/* NAME, or NAME LIMIT. */
static bool take_text_parameter(struct profile *profile, const char *text, struct error *error)
{
    profile->text_parameters = memory_grow(profile->text_parameters, profile->text_parameter_count,
                                           sizeof *profile->text_parameters);
    struct text_parameter *parameter = &profile->text_parameters[profile->text_parameter_count++];
    size_t length = strcspn(text, " \t");
    const char *limit = text + length + strspn(text + length, " \t");
    parameter->name = string_part(text, length);
    if (length == 0)
        return fail(error, STATUS_USAGE, "text_parameter needs the name of a parameter");
    return !*limit ||
           take_number(&parameter->max_characters, limit, PAGES_MAX * PAGE_SEPTETS, error);
}

static bool take_setting(struct profile *profile, const char *key, const char *value,
                         struct error *error)
{
    if (strcasecmp(key, "text_parameter") == 0)
        return take_text_parameter(profile, value, error);
    if (strcasecmp(key, "text") == 0)
        return take_list(&profile->text, value, error) &&
               text_elements_check(&profile->text, error);
    if (strcasecmp(key, "local_languages") == 0)
        return take_list(&profile->local_languages, value, error);
    if (strcasecmp(key, "max_pages") == 0)
        return take_number(&profile->max_pages, value, PAGES_MAX, error);
    if (strcasecmp(key, "max_characters") == 0)
        return take_number(&profile->max_characters, value, PAGES_MAX * PAGE_SEPTETS, error);
    if (strcasecmp(key, "language_prefix") == 0)
        return take_flag(&profile->language_prefix, value, error);
    if (strcasecmp(key, "geofence") == 0)
        return take_flag(&profile->geofence, value, error);
    if (strcasecmp(key, "whole_cancel") == 0)
        return take_flag(&profile->whole_cancel, value, error);
    return fail(error, STATUS_USAGE, "unknown key '%s'; see cbctools-profile(5)", key);
}

static bool take_table(struct profile *profile, const char *section, struct error *error)
{
    static const char *const subjects[] = {"element", "parameter", "eventCode"};
    static const char *const elements[] = {"category", "event",     "responseType", "urgency",
                                           "severity", "certainty", "audience",     "senderName",
                                           "headline", NULL};
    size_t length = strcspn(section, " \t"), subject = 0;
    const char *name = section + length + strspn(section + length, " \t");
    while (subject < COUNT_OF(subjects) && (strlen(subjects[subject]) != length ||
                                            strncmp(subjects[subject], section, length) != 0))
        subject++;
    if (subject == COUNT_OF(subjects) || !*name)
        return fail(error, STATUS_USAGE,
                    "unknown section [%s]; expected [profile], [element NAME], [parameter NAME] or "
                    "[eventCode NAME]",
                    section);
    if (subject == SUBJECT_ELEMENT && !is_one_of(name, elements))
        return fail(error, STATUS_USAGE, "a rule cannot test <%s>; see cbctools-profile(5)", name);
    profile->tables = memory_grow(profile->tables, profile->table_count, sizeof *profile->tables);
    profile->tables[profile->table_count++] =
        (struct profile_table){.subject = (enum profile_subject)subject, .name = string_copy(name)};
    return true;
}

static bool take_action(struct profile_rule *rule, const char *text, struct error *error)
{
    const struct level *level = level_named(text);
    uint64_t number;
    if (level)
        *rule = (struct profile_rule){.action = PROFILE_LEVEL, .identifier = level->usual};
    else if (text_to_unsigned(text, UINT16_MAX, &number) && number != CHANNEL_TRIGGER)
        *rule = (struct profile_rule){.action = PROFILE_IDENTIFIER, .identifier = (unsigned)number};
    else if (strcmp(text, "by-severity") == 0)
        rule->action = PROFILE_BY_SEVERITY;
    else if (strcmp(text, "skip") == 0)
        rule->action = PROFILE_SKIP;
    else if (strcmp(text, "refuse") == 0)
        rule->action = PROFILE_REFUSE;
    else
        return fail(error, STATUS_USAGE,
                    "'%s' is not a level, a message identifier, by-severity, skip or refuse", text);
    return true;
}

static const struct profile_rule *exact_rule(const struct profile_table *table, const char *value)
{
    for (size_t i = 0; i < table->rule_count; i++)
        if (strcasecmp(table->rules[i].value, value) == 0)
            return &table->rules[i];
    return NULL;
}

static bool take_rule(struct profile_table *table, const char *value, const char *action,
                      struct error *error)
{
    struct profile_rule rule = {0};
    /* Such a rule would look right and never apply. */
    if (*value == '"' || strstr(value, "\u00a0"))
        return fail(error, STATUS_USAGE, "write the value without quotes or no-break spaces");
    if (exact_rule(table, value))
        return fail(error, STATUS_USAGE, "'%s' has a rule already", value);
    if (!take_action(&rule, action, error))
        return false;
    rule.value = string_copy(value);
    table->rules = memory_grow(table->rules, table->rule_count, sizeof *table->rules);
    table->rules[table->rule_count++] = rule;
    return true;
}

static bool take_line(void *context, const char *section, const char *key, const char *value,
                      struct error *error)
{
    struct profile *profile = context;
    if (strcasecmp(section, "profile") == 0) {
        profile->declared = true;
        return !key || take_setting(profile, key, value, error);
    }
    if (!key)
        return take_table(profile, section, error);
    return take_rule(&profile->tables[profile->table_count - 1], key, value, error);
}

/* Beside the executable, so that a build tree and an installation both find their own. */
static char *shipped_path(const char *name, struct error *error)
{
    char folder[PATH_MAX] = "";
    if (readlink("/proc/self/exe", folder, sizeof folder - 1) <= 0) {
        error_set(error, STATUS_SYSTEM, "/proc/self/exe: %m; name the profile by its path");
        return NULL;
    }
    *strrchr(folder, '/') = '\0';
    char *path = string_format("%s/" SHIPPED_PROFILES "/%s.conf", folder, name);
    if (access(path, F_OK) == 0)
        return path;
    error_set(error, STATUS_USAGE,
              "there is no profile '%s' in %s/" SHIPPED_PROFILES "; for a file, write ./%s", name,
              folder, name);
    free(path);
    return NULL;
}

bool profile_load(struct profile *profile, const char *name, struct error *error)
{
    const char *slash = strrchr(name, '/');
    *profile = (struct profile){.name = string_copy(slash ? slash + 1 : name),
                                .max_pages = PAGES_MAX,
                                .language_prefix = true};
    strings_split(&profile->text, "instruction description headline", " ");
    char *path = strpbrk(name, "/.") ? string_copy(name) : shipped_path(name, error);
    bool loaded =
        path && ini_read(path, take_line, profile, error) &&
        (profile->declared || fail(error, STATUS_USAGE, "%s: it has no [profile] section", path));
    free(path);
    return loaded;
}

void profile_release(struct profile *profile)
{
    for (size_t i = 0; i < profile->table_count; i++) {
        struct profile_table *table = &profile->tables[i];
        for (size_t j = 0; j < table->rule_count; j++)
            free(table->rules[j].value);
        free(table->rules);
        free(table->name);
    }
    for (size_t i = 0; i < profile->text_parameter_count; i++)
        free(profile->text_parameters[i].name);
    free(profile->tables);
    free(profile->text_parameters);
    strings_release(&profile->text);
    strings_release(&profile->local_languages);
    free(profile->name);
    *profile = (struct profile){0};
}

const struct profile_rule *profile_rule(const struct profile_table *table, const char *value)
{
    const struct profile_rule *rule = exact_rule(table, value ? value : RULE_ABSENT);
    return rule || !value ? rule : exact_rule(table, RULE_ANY_OTHER);
}
