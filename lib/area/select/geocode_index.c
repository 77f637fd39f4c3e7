#include "area/select/geocode_index.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"
#include "util/csv/reader.h"

/* No scheme can have this name, as csv_key() keeps only letters and digits. */
#define SAME_STATE "same state"

void geocode_index_release(struct geocode_index *codes)
{
    json_decref(codes->documents);
    json_decref(codes->firsts);
    free(codes->entries);
    free(codes->stamps);
    *codes = (struct geocode_index){0};
}

/* Eurostat calls every level NUTS_ID, and FIPS6 is the older name of SAME. */
static const char *scheme_of(char key[CSV_KEY_SIZE], const char *name)
{
    csv_key(key, name);
    return strncmp(key, "nuts", 4) == 0 ? "nuts" : strcmp(key, "fips6") == 0 ? "same" : key;
}

static char *make_key(const char *scheme, const char *value)
{
    char *key = string_format("%s=%s", scheme, value);
    for (char *at = key; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return key;
}

static void add(struct geocode_index *codes, const char *scheme, const char *value,
                struct geocode_entry entry)
{
    char *key = make_key(scheme, value);
    entry.next = (size_t)json_integer_value(json_object_get(codes->firsts, key));
    codes->entries = memory_grow(codes->entries, codes->count, sizeof entry);
    codes->entries[codes->count++] = entry;
    json_object_set_new_nocheck(codes->firsts, key, json_integer((json_int_t)codes->count));
    free(key);
}

static bool is_digits(const char *text)
{
    return !text[strspn(text, "0123456789")];
}

void geocode_index_add(struct geocode_index *codes, const char *name, const char *value,
                       struct geocode_entry entry)
{
    char key[CSV_KEY_SIZE];
    const char *scheme = scheme_of(key, name);
    add(codes, scheme, value, entry);
    /* A SAME code is PSSCCC, and county 000 is the whole state (47 CFR 11.31). */
    if (strcmp(scheme, "same") == 0 && is_digits(value) && strlen(value) <= 6) {
        char state[IDENT_TEXT_SIZE];
        snprintf(state, sizeof state, "0%02lu000", strtoul(value, NULL, 10) / 1000 % 100);
        add(codes, SAME_STATE, state, entry);
    }
}

static const struct geocode_entry *find(const struct geocode_index *codes, const char *scheme,
                                        const char *value)
{
    char *key = make_key(scheme, value);
    json_int_t first = json_integer_value(json_object_get(codes->firsts, key));
    free(key);
    return first ? &codes->entries[first - 1] : NULL;
}

const struct geocode_entry *geocode_index_find(const struct geocode_index *codes, const char *name,
                                               const char *value)
{
    char key[CSV_KEY_SIZE];
    const char *scheme = scheme_of(key, name);
    /* A file that holds the code as a number has lost its leading zeros. */
    const char *number = is_digits(value) ? value + strspn(value, "0") : value;
    const char *tries[][2] = {{scheme, value}, {scheme, number}, {"", value}, {"", number}};
    for (size_t i = 0; i < COUNT_OF(tries); i++) {
        const struct geocode_entry *entry = find(codes, tries[i][0], tries[i][1]);
        if (entry)
            return entry;
    }
    return strcmp(scheme, "same") == 0 ? find(codes, SAME_STATE, value) : NULL;
}

const struct geocode_entry *geocode_index_next(const struct geocode_index *codes,
                                               const struct geocode_entry *entry)
{
    return entry->next ? &codes->entries[entry->next - 1] : NULL;
}
