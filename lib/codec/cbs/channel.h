/* Message identifiers and the levels that they stand for (TS 23.041 clause 9.4.1.2.2). */
#ifndef CODEC_CBS_CHANNEL_H
#define CODEC_CBS_CHANNEL_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CHANNEL_ETWS_FIRST = 4352,
    CHANNEL_ETWS_TEST = 4355,
    CHANNEL_EXTREME_FIRST = 4371, /* eight count through severity, urgency and certainty */
    CHANNEL_TRIGGER = 4400,
};

/* Every text and level that these functions return is static. */
struct level {
    const char *name;    /* as in cbc:level */
    const char *title;   /* for people */
    uint16_t first;      /* identifier in the local language */
    uint16_t count;      /* of its local identifiers */
    uint16_t usual;      /* the one to use where nothing picks another */
    uint16_t additional; /* what `first` is in another language; 0: there is none */
    bool is_public;
};

/* Ends with a level that has no name. */
extern const struct level levels[];

/* NULL where there is none. Letter case does not matter; an identifier may be of either group. */
const struct level *level_named(const char *name);
const struct level *level_of(unsigned identifier);

/* The level's name, or NULL. */
const char *channel_level(unsigned identifier);

/* Such as "Extreme alert (EU-Alert level 2)", in either group; NULL where it has no name. */
const char *channel_title(unsigned identifier);

bool channel_is_additional(unsigned identifier);

/* The same channel in the local group; any other identifier is returned as it is. */
unsigned channel_local(unsigned identifier);

/* The same channel in the additional group, or 0 where there is none. */
unsigned channel_additional(unsigned identifier);

/* False only for the channels of tests, exercises and operators: an unknown one may be shown. */
bool channel_is_public(unsigned identifier);

bool channel_is_etws(unsigned identifier);

#endif
