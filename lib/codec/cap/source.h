/* The `source` of an intent: the document as received, for the audit log. */
#ifndef CODEC_CAP_SOURCE_H
#define CODEC_CAP_SOURCE_H

#include <jansson.h>

#include "util/base/buffer.h"

/* Where `content` is NULL it only names the file. The caller owns it. */
json_t *cap_source_new(const char *name, const struct buffer *content);

#endif
