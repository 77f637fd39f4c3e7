/* CAP documents to intents, as cbctools-records(7) describes them. */
#ifndef CODEC_CAP_INTENT_H
#define CODEC_CAP_INTENT_H

#include "codec/cap/profile.h"
#include "codec/cap/signature.h"
#include "util/config/config.h"
#include "util/jsonl/record.h"

enum {
    CAP_MAX_INFOS = 256,
    CAP_MAX_REFERENCES = 10000,
    CAP_MAX_AREAS = 250000, /* with their geocodes, in all infos */
    CAP_MAX_NAME = 1024,    /* octets of a sender or an identifier */
};

enum cap_expectation {
    EXPECT_ANY,
    EXPECT_START, /* an Alert or an Update */
    EXPECT_STOP,
};

/* The settings that, with the document, decide an intent. It borrows all that it points to. */
struct cap_policy {
    const struct config *config;
    const struct profile *profile;
    const struct cbe_config *cbe;  /* the CBE whose rights apply, or NULL */
    const struct signers *signers; /* one of these must have signed; NULL: no signature is needed */
    enum cap_expectation expect;
    bool strict;
};

/* Fails where the configuration names a level or an element that does not exist. */
bool cap_policy_check(const struct cap_policy *policy, struct error *error);

/* Borrows the intent, which may be a refused one. */
typedef void intent_handler(void *context, json_t *intent);

/*
 * Calls `handle` for each alert of a document. A document that cannot be read gives one refused
 * intent. The path "-" is standard input.
 */
void cap_read_file(const struct cap_policy *policy, const char *path, intent_handler *handle,
                   void *context);
void cap_read(const struct cap_policy *policy, const char *name, const struct buffer *content,
              intent_handler *handle, void *context);

#endif
