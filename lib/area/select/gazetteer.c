#include "area/select/gazetteer.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/base/memory.h"
#include "util/csv/sheet.h"

/* No scheme can have this name, as sheet_key() keeps only letters and digits. */
#define SAME_STATE "same state"

void gazetteer_release(struct gazetteer *gazetteer)
{
    json_decref(gazetteer->documents);
    json_decref(gazetteer->firsts);
    free(gazetteer->meanings);
    free(gazetteer->stamps);
    *gazetteer = (struct gazetteer){0};
}

/* Eurostat calls every level NUTS_ID, and FIPS6 is the older name of SAME. */
static const char *scheme_of(char key[SHEET_KEY_SIZE], const char *name)
{
    sheet_key(key, name);
    return strncmp(key, "nuts", 4) == 0 ? "nuts" : strcmp(key, "fips6") == 0 ? "same" : key;
}

static char *make_key(const char *scheme, const char *value)
{
    char *key = string_format("%s=%s", scheme, value);
    for (char *at = key; *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return key;
}

static void add(struct gazetteer *gazetteer, const char *scheme, const char *value,
                struct meaning meaning)
{
    char *key = make_key(scheme, value);
    meaning.next = (size_t)json_integer_value(json_object_get(gazetteer->firsts, key));
    gazetteer->meanings = memory_grow(gazetteer->meanings, gazetteer->count, sizeof meaning);
    gazetteer->meanings[gazetteer->count++] = meaning;
    json_object_set_new_nocheck(gazetteer->firsts, key, json_integer((json_int_t)gazetteer->count));
    free(key);
}

static bool is_digits(const char *text)
{
    return !text[strspn(text, "0123456789")];
}

void gazetteer_add(struct gazetteer *gazetteer, const char *name, const char *value,
                   struct meaning meaning)
{
    char key[SHEET_KEY_SIZE];
    const char *scheme = scheme_of(key, name);
    add(gazetteer, scheme, value, meaning);
    /* A SAME code is PSSCCC, and county 000 is the whole state (47 CFR 11.31). */
    if (strcmp(scheme, "same") == 0 && is_digits(value) && strlen(value) <= 6) {
        char state[IDENT_TEXT_SIZE];
        snprintf(state, sizeof state, "0%02lu000", strtoul(value, NULL, 10) / 1000 % 100);
        add(gazetteer, SAME_STATE, state, meaning);
    }
}

static const struct meaning *find(const struct gazetteer *gazetteer, const char *scheme,
                                  const char *value)
{
    char *key = make_key(scheme, value);
    json_int_t first = json_integer_value(json_object_get(gazetteer->firsts, key));
    free(key);
    return first ? &gazetteer->meanings[first - 1] : NULL;
}

const struct meaning *gazetteer_find(const struct gazetteer *gazetteer, const char *name,
                                     const char *value)
{
    char key[SHEET_KEY_SIZE];
    const char *scheme = scheme_of(key, name);
    /* A file that holds the code as a number has lost its leading zeros. */
    const char *number = is_digits(value) ? value + strspn(value, "0") : value;
    const char *tries[][2] = {{scheme, value}, {scheme, number}, {"", value}, {"", number}};
    for (size_t i = 0; i < COUNT_OF(tries); i++) {
        const struct meaning *meaning = find(gazetteer, tries[i][0], tries[i][1]);
        if (meaning)
            return meaning;
    }
    return strcmp(scheme, "same") == 0 ? find(gazetteer, SAME_STATE, value) : NULL;
}

const struct meaning *gazetteer_next(const struct gazetteer *gazetteer,
                                     const struct meaning *meaning)
{
    return meaning->next ? &gazetteer->meanings[meaning->next - 1] : NULL;
}

/* The boundaries, then the table. */
static const char *file_at(const struct config *config, size_t i)
{
    return i < config->boundaries.count ? config->boundaries.items[i] : config->geocodes;
}

bool gazetteer_refresh(struct gazetteer *gazetteer, const struct config *config,
                       struct error *error)
{
    size_t files = config->boundaries.count + (config->geocodes != NULL);
    bool current = gazetteer->stamps != NULL;
    for (size_t i = 0; current && i < files; i++)
        current = stamp_same(gazetteer->stamps[i], stamp_of_path(file_at(config, i)));
    if (current)
        return true;
    gazetteer_release(gazetteer);
    struct stamp *stamps = memory_zeroed(files, sizeof *stamps);
    *gazetteer =
        (struct gazetteer){.documents = json_array(), .firsts = json_object(), .stamps = stamps};
    for (size_t i = 0; i < files; i++) {
        const char *path = file_at(config, i);
        stamp_settle(stamps[i] = stamp_of_path(path));
        if (i < config->boundaries.count
                ? !boundaries_read(gazetteer, path, error)
                : !code_table_read(gazetteer, path, config->cells_encoding, error)) {
            gazetteer_release(gazetteer);
            error->status = STATUS_USAGE;
            return false;
        }
    }
    return true;
}

bool gazetteer_check(const struct gazetteer *gazetteer, struct error *error)
{
    bool sound = true;
    for (size_t i = 0; sound && i < gazetteer->count; i++) {
        const struct meaning *meaning = &gazetteer->meanings[i];
        struct shapes shapes = {0};
        if (meaning->geometry && (i == 0 || meaning->geometry != meaning[-1].geometry))
            sound = boundary_shapes(meaning, &shapes, error);
        shapes_release(&shapes);
    }
    return sound;
}
