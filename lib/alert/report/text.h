/* Reports, status and events for a person. Nothing in them can steer a terminal. */
#ifndef ALERT_REPORT_TEXT_H
#define ALERT_REPORT_TEXT_H

#include <jansson.h>

#include "util/base/buffer.h"

/* Each adds whole lines. A refusal's cause is left out unless asked for: its stage has said it. */
void report_add_text(struct buffer *out, const json_t *report, bool with_refusal);
void status_add_text(struct buffer *out, const json_t *status, bool all);
void event_add_text(struct buffer *out, const json_t *event);

#endif
