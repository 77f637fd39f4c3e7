/* The `source` of an intent: the document as received, for the audit log. */
#ifndef CAP_SOURCE_H
#define CAP_SOURCE_H

#include <jansson.h>

#include "base/buffer.h"

/* Where `content` is NULL it only names the file. The caller owns it. */
json_t *cap_source_new(const char *name, const struct buffer *content);

#endif
