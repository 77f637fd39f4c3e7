/* The messages and their IEs, as generated from asn1/. */
#ifndef CODEC_SBCAP_SCHEMA_H
#define CODEC_SBCAP_SCHEMA_H

#include "codec/sbcap/sbcap.h"

struct sbcap_ie {
    const char *name;
    unsigned id;
    const struct per_type *type;
};

/* An IE's place in a message. */
struct sbcap_use {
    const struct sbcap_ie *ie;
    unsigned criticality;
    bool mandatory;
    bool extension;
};

struct sbcap_message {
    const char *name;
    enum sbcap_kind kind;
    unsigned procedure_code;
    unsigned criticality;
    const struct per_type *type;
    const struct sbcap_use *uses; /* in the order in which they are sent */
    size_t use_count;
};

extern const struct sbcap_message sbcap_messages[];
extern const size_t sbcap_message_count;

/* By id; those that do not exist have no name. */
extern const struct sbcap_ie sbcap_ies[];
extern const size_t sbcap_ie_limit;

/* Each returns NULL where there is none. */
const struct sbcap_ie *sbcap_ie_of(uint64_t id);
const struct sbcap_message *sbcap_message_of(enum sbcap_kind kind, unsigned procedure_code);
const struct sbcap_message *sbcap_message_named(const char *name);
const struct sbcap_message *sbcap_response_to(const struct sbcap_message *message);
const struct sbcap_use *sbcap_use_of(const struct sbcap_message *message, unsigned id);

/* Whether any message has the IE in that container. */
bool sbcap_container_takes(bool extension, unsigned id);

const char *sbcap_criticality_name(unsigned criticality);
const char *sbcap_kind_name(enum sbcap_kind kind);

#endif
