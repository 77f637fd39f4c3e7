/* Enveloped XML signatures (CAP 1.2 section 3.3.4), checked against pinned certificates. */
#ifndef CODEC_CAP_SIGNATURE_H
#define CODEC_CAP_SIGNATURE_H

#include <libxml/tree.h>

#include "util/base/text.h"

struct signers;

/* Each file holds one or more certificates in PEM. NULL on failure. */
struct signers *signers_load(const struct strings *paths, struct error *error);
void signers_free(struct signers *signers);

/*
 * Accepts an alert only if it is the root of the document and one of the signers signed all of it.
 * The signature does not cover the content of the Signature element, so that must not be read.
 */
bool signature_verify(const struct signers *signers, const xmlNode *alert, struct error *error);

#endif
