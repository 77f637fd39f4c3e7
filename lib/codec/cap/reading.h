/* What the files of this folder share while they turn one alert into an intent. */
#ifndef CODEC_CAP_READING_H
#define CODEC_CAP_READING_H

#include "codec/cap/element.h"
#include "codec/cap/intent.h"

enum cap_status {
    CAP_ACTUAL,
    CAP_EXERCISE,
    CAP_SYSTEM,
    CAP_TEST,
    CAP_DRAFT,
};

enum cap_type {
    CAP_ALERT,
    CAP_UPDATE,
    CAP_CANCEL,
    CAP_ACK,
    CAP_ERROR,
};

struct reading {
    const struct cap_policy *policy;
    const char *file;
    const xmlNode *alert;
    json_t *intent;
    struct strings texts; /* every text that was read; released at once */

    const char *sender;
    enum cap_status status;
    enum cap_type type;
    int64_t sent;
    const xmlNode *stray_area; /* something of an area outside every info */
    size_t area_count;
    bool html_met;
};

/* A parameter, an event code or a geocode. */
struct pair {
    const xmlNode *node;
    const char *name;
    const char *value;
};

struct pairs {
    struct pair *items;
    size_t count;
};

struct info {
    const xmlNode *node;
    struct pairs parameters;
    const char *language; /* or NULL */
    bool local;
    bool ends;
    int64_t expires;
    bool left_out;
    unsigned identifier;
    json_t *out; /* its member of `infos` */
};

/* Both name the line of `node`. The intent keeps its first refusal. */
void reading_refuse(struct reading *reading, const xmlNode *node, const char *code,
                    const char *format, ...) PRINTF_LIKE(4, 5);
void reading_warn(struct reading *reading, const xmlNode *node, const char *code,
                  const char *format, ...) PRINTF_LIKE(4, 5);

/* For `return refuse(...)`. */
#define refuse(...) (reading_refuse(__VA_ARGS__), error_false())

/* Takes over a text, which then lasts as long as the reading. */
const char *reading_keep(struct reading *reading, char *text);

/* The value of a child that may occur once, NULL where it is absent or empty. Two must agree. */
bool read_value(struct reading *reading, const xmlNode *parent, const char *name,
                const char **value);
bool read_time(struct reading *reading, const xmlNode *parent, const char *name, bool *present,
               int64_t *time);

/* One for each value of the children of that name. The caller frees `items`. */
struct pairs read_pairs(struct reading *reading, const xmlNode *parent, const char *name);

/* parameter.c: refuses a cbc: parameter that is unknown; and one that would not be read. */
bool parameters_check(struct reading *reading, const struct pairs *parameters);
bool parameters_check_places(struct reading *reading, const xmlNode *parent);

/* A parameter that may occur once. The last two leave `value` alone where it is absent. */
bool read_parameter(struct reading *reading, const struct info *info, const char *name,
                    const struct pair **parameter);
bool read_flag_parameter(struct reading *reading, const struct info *info, const char *name,
                         bool *value);
bool read_number_parameter(struct reading *reading, const struct info *info, const char *name,
                           unsigned minimum, unsigned maximum, int *value);

/* header.c: `alert`, `action` and `references`, as far as they go even where it fails. */
bool header_read(struct reading *reading);

/* infos.c: `infos` of an Alert or Update, and of a Cancel. */
bool infos_read(struct reading *reading);
void infos_read_cancel(struct reading *reading);

/* language.c */
bool language_check(const char *key, const char *tag, struct error *error);
bool language_is_local(const struct cap_policy *policy, const char *tag);
void languages_pick(const struct strings *wanted, struct info *infos, size_t count);

/* choice.c: the channel; and why the profile skips the message, or NULL. */
bool choose_channel(struct reading *reading, struct info *info);
const char *profile_skips(struct reading *reading, const struct info *info);

/* broadcast.c: text, timing, ETWS and geo-fencing of an info that has its channel. */
bool broadcast_read(struct reading *reading, struct info *info);

/* area.c: `areas` or `network_wide`. For a Cancel it fails only at the limit. */
bool areas_read(struct reading *reading, const xmlNode *info, json_t *out);
const xmlNode *find_stray_area(const xmlNode *parent, const char *except);

/* rights.c: what the policy's CBE may do. */
bool rights_check_header(struct reading *reading);
bool rights_check_stop_all(struct reading *reading, const xmlNode *code);
bool rights_check_channel(struct reading *reading, const struct info *info);

/* strict.c */
bool strict_check(struct reading *reading);

static inline void reading_skip(struct reading *reading, const char *reason)
{
    record_set_string(reading->intent, "action", "skip");
    record_set_string(reading->intent, "reason", reason);
}

#endif
