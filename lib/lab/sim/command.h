/* The form of the control commands, which the command line and the socket share. */
#ifndef LAB_SIM_COMMAND_H
#define LAB_SIM_COMMAND_H

#include <jansson.h>

#include "util/base/error.h"

enum member_type {
    MEMBER_FLAG,    /* true or false; an option without a value */
    MEMBER_YES_NO,  /* true or false; an option with a value */
    MEMBER_NUMBER,  /* from `least` to `most` */
    MEMBER_SECONDS, /* with a fraction, up to a day */
    MEMBER_TEXT,    /* one of `words`, where there are any */
    MEMBER_NAME,    /* a name or a number */
    MEMBER_TEXTS,
    MEMBER_PDUS,
};

struct command_member {
    const char *name;
    const char *option; /* NULL: on the command line it is the operands */
    enum member_type type;
    const char *commands; /* those that take it, with spaces between */
    const char *words;
    unsigned least;
    unsigned most;
};

/* Ends with one that has no name. */
extern const struct command_member command_members[];

bool command_exists(const char *name);
bool command_takes(const char *name, const struct command_member *member);

/* Whether a command is known, and its members are its own and of their types. */
bool command_check(json_t *command, struct error *error);

#endif
