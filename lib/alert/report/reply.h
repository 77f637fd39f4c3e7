/* A report as the CAP 1.2 Ack or Error that a CBE gets. */
#ifndef ALERT_REPORT_REPLY_H
#define ALERT_REPORT_REPLY_H

#include <jansson.h>

#include "util/base/buffer.h"

/* Adds an XML document from `sender`: an Ack for ok and skipped, else an Error. */
void report_add_cap(struct buffer *out, const json_t *report, const char *sender);

#endif
